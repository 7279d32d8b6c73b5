import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, transaction } from "@/lib/base/db/client";
import type { Batch } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { modeField, objectId, oneOf } from "@/lib/base/input/fields";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { toJobView, type JobView } from "./batch-view";
import { finishBatch } from "./finish-batch";

/** Throws `not_found` for a batch that `actor` may not see. The caller checks the permission. */
export async function loadBatch(actor: Actor, id: string): Promise<Batch> {
  const batch =
    objectId.safeParse(id).success && (await db().batch.findFirst({ where: { id, ...visibleTo(actor) } }));
  if (!batch) throw notFound("job or stream");
  return batch;
}

export async function getJob(actor: Actor, id: string): Promise<JobView> {
  authorize(actor, "jobs.read");
  return toJobView(await loadBatch(actor, id));
}

export const listJobsSchema = z.strictObject({
  ...pagingFields,
  mode: modeField.optional().describe("Defaults to the mode of the calling key."),
  kind: oneOf(["job", "stream"]).optional(),
});

export async function listJobs(
  actor: Actor,
  input: z.input<typeof listJobsSchema> = {},
): Promise<Page<JobView>> {
  authorize(actor, "jobs.read");
  const {
    limit,
    cursor,
    kind,
    mode = actor.kind === "key" ? actor.mode : "live",
  } = parseInput(listJobsSchema, input);
  const batches = await db().batch.findMany({
    where: { AND: [visibleTo(actor), { mode, kind }, afterCursor(cursor)] },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(batches, limit, toJobView);
}

/** Keeps the results so far; URLs in flight are refunded. A job that has ended stays as it is. */
export async function cancelJob(actor: Actor, id: string): Promise<JobView> {
  authorize(actor, "jobs.cancel");
  const { mode, status } = await loadBatch(actor, id);
  await transaction(async (tx) => {
    if (!(await finishBatch(tx, { id, workspaceId: actor.workspaceId }, { status: "cancelled" }))) return;
    await recordAudit(tx, actor, {
      action: "job.cancelled",
      targetId: id,
      mode,
      before: { status },
      after: { status: "cancelled" },
    });
  });
  return toJobView(await loadBatch(actor, id));
}
