import { runTaskListOnce } from "graphile-worker";
import type pg from "pg";
import { runsHere, type Job } from "./define-job";
import { QUEUE_OPTIONS, toTaskList, type JobOutcome } from "./task-list";

/** Runs queued tasks in this process, one at a time, until none is due. */
export async function runDueTasks(pool: pg.Pool, jobs: Job[], signal: AbortSignal): Promise<JobOutcome[]> {
  const handlers = jobs.filter((job) => job.kind === "task" && runsHere(job));
  const outcomes: JobOutcome[] = [];
  if (handlers.length === 0 || signal.aborted) return outcomes;
  // On one connection, a job is marked as done before the next in its series is looked for.
  const client = await pool.connect();
  const tasks = toTaskList(handlers, signal, (outcome) => outcomes.push(outcome));
  const workers = runTaskListOnce({ ...QUEUE_OPTIONS }, tasks, client);
  const stop = (): void => void workers.gracefulShutdown();
  signal.addEventListener("abort", stop);
  try {
    await workers.promise;
    // The queue does not wait for its last write.
    await client.query("SELECT 1");
    return outcomes;
  } finally {
    signal.removeEventListener("abort", stop);
    client.release();
  }
}
