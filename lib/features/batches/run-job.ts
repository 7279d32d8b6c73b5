import { db } from "@/lib/base/db/client";
import { runJobTask } from "./create-batch";
import { Hold } from "./running/hold";
import { runBatch } from "./running/run-batch";

/** After this long a job goes to the back of the queue, so a large one cannot keep a small one waiting. */
const TURN_MS = 30_000;
const RETRY_MS = 1000;

/** One turn of a job. A turn cut short by a crash is run again, and fetches only what has no result. */
export async function runJobTurn(batchId: string, shutdown: AbortSignal): Promise<void> {
  if (!(await db().batch.count({ where: { id: batchId, finishedAt: null } }))) return;
  const hold = await Hold.take(batchId);
  const interrupt = (): void => hold.interrupt();
  shutdown.addEventListener("abort", interrupt);
  const turnEndsAt = Date.now() + TURN_MS;
  try {
    await runBatch(hold, { mayStart: () => !shutdown.aborted && Date.now() < turnEndsAt });
  } finally {
    shutdown.removeEventListener("abort", interrupt);
    await hold.release();
  }
  // The next turn belongs to whoever has taken the job over.
  if (hold.batch.finishedAt || hold.batch.holderId !== hold.id) return;
  await runJobTask.enqueue(
    db(),
    { batchId },
    { runAt: hold.signal.aborted ? new Date(Date.now() + RETRY_MS) : undefined },
  );
}
