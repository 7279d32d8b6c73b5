import type { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { pagingFields, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { notRevoked } from "./key-status";
import { toKeyView, type KeyView } from "./key-view";
import { recoverLineage } from "./lineage";
import { keyFiltersSchema, keysMatching } from "./list/key-filters";
import { rankKeysSql, toCursor, type RankedKey } from "./list/key-order";
import { loadKey, loadKeys } from "./load-key";

const MAX_CREATORS = 200;

export async function getKey(actor: Actor, id: string): Promise<KeyView> {
  authorize(actor, "keys.read");
  return toKeyView(await loadKey(db(), actor, id));
}

export const listKeysSchema = keyFiltersSchema.extend(pagingFields);
export type ListKeysInput = z.input<typeof listKeysSchema>;

/** Newest first, unless `sort` says otherwise. */
export async function listKeys(actor: Actor, input: ListKeysInput = {}): Promise<Page<KeyView>> {
  authorize(actor, "keys.read");
  const { limit, cursor, sort = "created", ...filters } = parseInput(listKeysSchema, input);
  await recoverLineage(db(), actor.workspaceId);
  const query = rankKeysSql(actor.workspaceId, await keysMatching(actor, filters), sort, cursor);
  const ranked = await db().$queryRaw<RankedKey[]>`${query} LIMIT ${limit + 1}`;
  const last = ranked.length > limit ? ranked[limit - 1] : undefined;
  const keys = await loadKeys(
    db(),
    actor,
    ranked.slice(0, limit).map(({ id }) => id),
  );
  return { data: keys.map(toKeyView), next_cursor: last ? toCursor(sort, last) : null };
}

/** How many keys of each mode are not revoked. */
export async function countKeys(actor: Actor): Promise<Record<Mode, number>> {
  authorize(actor, "keys.read");
  const where = { ...visibleTo(actor), ...notRevoked() };
  const counts = await db().apiKey.groupBy({ by: "mode", where, _count: true });
  return { live: 0, test: 0, ...Object.fromEntries(counts.map(({ mode, _count }) => [mode, _count])) };
}

/** How many keys `listKeys` would give on all its pages together. */
export async function countMatchingKeys(
  actor: Actor,
  input: z.input<typeof keyFiltersSchema>,
): Promise<number> {
  authorize(actor, "keys.read");
  const keys = await keysMatching(actor, parseInput(keyFiltersSchema, input));
  const [{ count }] = await db().$queryRaw<[{ count: number }]>`SELECT count(*)::int ${keys}`;
  return count;
}

/** The people who have made a key here, former members included. */
export async function listKeyCreators(actor: Actor): Promise<{ id: string; email: string }[]> {
  authorize(actor, "keys.read");
  return db().$queryRaw`
    SELECT id, email FROM users WHERE id IN (SELECT DISTINCT k.created_by_id ${await keysMatching(actor, {})})
    ORDER BY email LIMIT ${MAX_CREATORS}`;
}
