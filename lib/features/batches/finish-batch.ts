import type { Tx } from "@/lib/base/db/client";
import type { Batch, Prisma } from "@/lib/base/db/generated/client";
import { notify } from "@/lib/features/notifications/notify";
import { toJobView } from "./batch-view";

export type Ending =
  { status: "completed" | "cancelled"; stopReason?: never } | { status: "stopped"; stopReason: string };

/** Ends the batch that `where` finds, unless it has ended. From then on no result of it is stored or paid for. */
export async function finishBatch(
  tx: Tx,
  where: Prisma.BatchWhereInput & { id: string },
  ending: Ending,
): Promise<Batch | null> {
  const [batch] = await tx.batch.updateManyAndReturn({
    where: { ...where, finishedAt: null },
    data: { ...ending, finishedAt: new Date() },
  });
  if (!batch) return null;
  await tx.batchInputs.deleteMany({ where: { batchId: batch.id } });
  if (batch.kind === "job") await announce(tx, batch);
  return batch;
}

async function announce(tx: Tx, batch: Batch): Promise<void> {
  const job = toJobView(batch);
  const counts = {
    Pages: job.done,
    Errors: job.errored,
    "Not fetched": job.queued,
    Credits: job.credits_used,
  };
  await notify(tx, {
    workspaceId: batch.workspaceId,
    type: "job.completed",
    severity: job.status === "stopped" ? "warning" : "info",
    title: `Job ${job.id} ${job.status === "completed" ? "is complete" : `was ${job.status}`}`,
    body: job.stop_reason ? `Its key was refused: ${job.stop_reason}.` : "Its results are ready to download.",
    facts: Object.entries(counts).map(([label, count]) => ({ label, value: count.toLocaleString("en-US") })),
    path: `/jobs/${job.id}`,
    action: "Open the job",
    mode: job.mode,
    data: { job },
  });
}
