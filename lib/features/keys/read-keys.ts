import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { containing } from "@/lib/base/db/like";
import { isStorable, modeField, objectId, oneOf, type Mode } from "@/lib/base/input/fields";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { KEY_STATUSES, withStatus } from "./key-status";
import { KEY_RELATIONS, toKeyView, type KeyView } from "./key-view";
import { recoverLineage } from "./lineage";
import { loadKey } from "./load-key";
import { findToken } from "./token";

export async function getKey(actor: Actor, id: string): Promise<KeyView> {
  authorize(actor, "keys.read");
  return toKeyView(await loadKey(db(), actor, id));
}

export const listKeysSchema = z.strictObject({
  ...pagingFields,
  mode: modeField.optional(),
  status: oneOf(KEY_STATUSES).optional(),
  project_id: objectId.optional(),
  created_by: objectId.optional().describe("A user's id."),
  created_by_key: objectId.optional().describe("A key's id. Lists the keys that it made directly."),
  q: z.string().trim().max(2000).refine(isStorable).optional().describe("Part of a name or an id."),
});
export type ListKeysInput = z.input<typeof listKeysSchema>;

/** Newest first. A whole token in `q`, even within other pasted text, finds exactly its key. */
export async function listKeys(actor: Actor, input: ListKeysInput = {}): Promise<Page<KeyView>> {
  authorize(actor, "keys.read");
  const { limit, cursor, mode, status, project_id, created_by, created_by_key, q } = parseInput(
    listKeysSchema,
    input,
  );
  await recoverLineage(db(), actor.workspaceId);
  const keys = await db().apiKey.findMany({
    where: {
      AND: [
        visibleTo(actor),
        { mode, projectId: project_id, createdById: created_by, createdByKeyId: created_by_key },
        status ? withStatus(status) : {},
        q ? matching(q) : {},
        afterCursor(cursor),
      ],
    },
    include: KEY_RELATIONS,
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(keys, limit, toKeyView);
}

function matching(search: string): Prisma.ApiKeyWhereInput {
  const token = findToken(search);
  if (token) return { tokenDigest: token.digest };
  const idPart = /hd_(?:live|test)_([\w-]{1,6})/.exec(search)?.[1] ?? search;
  return { OR: [{ name: containing(search) }, { id: containing(idPart) }] };
}

/** How many keys each tab of the list holds, revoked ones included. */
export async function countKeys(actor: Actor): Promise<Record<Mode, number>> {
  authorize(actor, "keys.read");
  const counts = await db().apiKey.groupBy({ by: "mode", where: visibleTo(actor), _count: true });
  return { live: 0, test: 0, ...Object.fromEntries(counts.map(({ mode, _count }) => [mode, _count])) };
}
