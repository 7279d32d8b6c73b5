import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { objectId, oneOf } from "@/lib/base/input/fields";
import { afterCursor, MAX_PAGE_SIZE, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { readRecovery, recoverySchema } from "@/lib/features/rotation/read-recovery";
import { containmentSchema, readContainment } from "./containment-view";
import { activitySchema, readExposedActivity } from "./exposed-activity";
import { exposedSince } from "./exposure";
import { leakSchema, sightingSchema, toSightingView, type LeakView } from "./leak-view";
import { loadLeak, loadLeaks } from "./load-leak";

export const listLeaksSchema = z.strictObject({
  ...pagingFields,
  status: oneOf(["open", "resolved"]).optional(),
  key_id: objectId.optional(),
});

export const leakDetailSchema = leakSchema
  .extend({
    sightings: z.array(sightingSchema),
    activity: activitySchema,
    containment: containmentSchema,
    recovery: recoverySchema,
  })
  .meta({ id: "LeakDetail" });
export type LeakDetail = z.output<typeof leakDetailSchema>;

export async function listLeaks(
  actor: Actor,
  input: z.input<typeof listLeaksSchema> = {},
): Promise<Page<LeakView>> {
  authorize(actor, "leaks.read");
  const { limit, cursor, status, key_id: keyId } = parseInput(listLeaksSchema, input);
  const resolvedAt = status && (status === "open" ? null : { not: null });
  const leaks = await loadLeaks(db(), actor, { ...afterCursor(cursor), resolvedAt, keyId }, limit + 1);
  const rows = leaks.map((leak) => ({ id: leak.id, createdAt: new Date(leak.created_at), leak }));
  return toPage(rows, limit, (row) => row.leak);
}

/** The newest hundred that still need someone. */
export async function listOpenLeaks(actor: Actor): Promise<LeakView[]> {
  return (await listLeaks(actor, { status: "open", limit: MAX_PAGE_SIZE })).data;
}

export async function getLeak(actor: Actor, id: string): Promise<LeakDetail> {
  authorize(actor, "leaks.read");
  const leak = await loadLeak(db(), actor, id);
  const rows = await db().leakSighting.findMany({ where: { leakId: leak.id }, orderBy: { position: "asc" } });
  const sightings = rows.map(toSightingView);
  const { since, assumed } = exposedSince(rows);
  return {
    ...leak,
    sightings,
    containment: await readContainment(
      db(),
      actor,
      await db().leak.findUniqueOrThrow({ where: { id: leak.id } }),
    ),
    recovery: await readRecovery(db(), actor.workspaceId, leak.key_id, assumed ? null : since),
    activity: await readExposedActivity(
      { workspaceId: actor.workspaceId, keyId: leak.key_id, since },
      assumed,
    ),
  };
}
