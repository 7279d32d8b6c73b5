import { db, transaction } from "@/lib/base/db/client";
import { finishBatch } from "./finish-batch";
import { BATCH_KEPT_MS, RESULTS_KEPT_MS, RESUME_WINDOW_MS } from "./limits";

const ROWS_PER_DELETE = 500;

/** Ends disconnected streams that were not resumed in time, and deletes expired batch data. */
export async function tidyBatches(now = new Date()): Promise<{ abandoned: number }> {
  const ago = (ms: number): Date => new Date(now.getTime() - ms);
  const left = { kind: "stream", finishedAt: null, heldUntil: { lt: ago(RESUME_WINDOW_MS) } } as const;
  const abandoned = await db().batch.findMany({ where: left, select: { id: true } });
  for (const { id } of abandoned) {
    await transaction((tx) =>
      finishBatch(tx, { id, ...left }, { status: "stopped", stopReason: "abandoned" }),
    );
  }

  const expired = { where: { batch: { finishedAt: { lt: ago(RESULTS_KEPT_MS) } } }, limit: ROWS_PER_DELETE };
  while ((await db().batchResults.deleteMany(expired)).count === ROWS_PER_DELETE);
  await db().batch.deleteMany({ where: { finishedAt: { lt: ago(BATCH_KEPT_MS) } } });
  return { abandoned: abandoned.length };
}
