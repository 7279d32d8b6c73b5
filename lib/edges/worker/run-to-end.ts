import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { createPool } from "@/lib/base/db/pool";
import { runsHere, type Job, type ScheduledJob } from "./define-job";
import { freeLapsedLocks } from "./job-locks";
import { runDueTasks } from "./run-due-tasks";

const WAIT_MS = 200;
const MAX_LISTED_FAILURES = 20;

export interface FinishedJob {
  job: string;
  failed: boolean;
  summary: string;
  details?: unknown;
  /** `ran` counts the tasks that this process ran; a worker may have taken others. */
  tasks: { ran: number; failed: { name: string; error: string }[] };
}

interface LeftTask {
  name: string;
  error: string;
  unfinished: boolean;
}

/** Tasks queued since `since` that are running, due or have failed. Those set for later are neither. */
async function tasksLeft(pool: pg.Pool, names: string[], since: string): Promise<LeftTask[]> {
  const { rows } = await pool.query<LeftTask>(
    `SELECT * FROM (
       SELECT task_identifier AS name, last_error AS error,
         locked_at IS NOT NULL OR (run_at <= now() AND attempts < max_attempts) AS unfinished
       FROM graphile_worker.jobs WHERE task_identifier = ANY($1) AND updated_at >= $2::timestamptz) AS task
     WHERE unfinished OR error IS NOT NULL LIMIT 1000`,
    [names, since],
  );
  return rows;
}

/** Runs a job here, then the queue until what it queued is done, whether this process or a worker takes it. */
export async function runToEnd(job: ScheduledJob, jobs: Job[], signal: AbortSignal): Promise<FinishedJob> {
  // Customers' scrape jobs can take hours, and no other lane queues them.
  const handlers = jobs.filter(
    (task) => task.kind === "task" && runsHere(task) && (task.lane !== "scraping" || job.lane === "scraping"),
  );
  const names = handlers.map((task) => task.name);
  const pool = createPool({ max: 1 });
  try {
    const { rows } = await pool.query<{ now: string }>("SELECT now()::text");
    const { summary, failed = false, details } = await job.run({ attempt: 1, maxAttempts: 1, signal });
    let ran = 0;
    for (;;) {
      await freeLapsedLocks(pool);
      ran += (await runDueTasks(pool, handlers, signal)).length;
      signal.throwIfAborted();
      const left = await tasksLeft(pool, names, rows[0]?.now ?? "");
      if (left.some((task) => task.unfinished)) {
        await sleep(WAIT_MS);
        continue;
      }
      // An alert that its receiver refused will be retried, and is no failure of the job that raised it.
      const workFailed = handlers.some(
        (task) => task.lane !== "alerts" && left.some(({ name }) => name === task.name),
      );
      const failures = left.slice(0, MAX_LISTED_FAILURES).map(({ name, error }) => ({ name, error }));
      return {
        job: job.name,
        failed: failed || workFailed,
        summary,
        details,
        tasks: { ran, failed: failures },
      };
    }
  } finally {
    await pool.end();
  }
}
