import { createPool } from "@/lib/base/db/pool";
import { db } from "@/lib/base/db/client";
import { ALL_JOBS } from "@/lib/edges/worker/all-jobs";
import type { Job } from "@/lib/edges/worker/define-job";
import { runDueTasks } from "@/lib/edges/worker/run-due-tasks";
import type { JobOutcome } from "@/lib/edges/worker/task-list";

const MAX_ROUNDS = 100;

/** Runs a scheduled job in this process and returns its report. What it queued waits for `drainQueue`. */
export function runJob(name: string, signal = new AbortController().signal) {
  const job = ALL_JOBS.find((candidate) => candidate.name === name);
  if (job?.kind !== "scheduled") throw new Error(`No scheduled job is named ${name}.`);
  return job.run({ attempt: 1, maxAttempts: 1, signal });
}

interface DrainOptions {
  /** Makes retries and delayed tasks due at once: until none is left, or this many times. */
  fastForward?: boolean | number;
  jobs?: Job[];
  signal?: AbortSignal;
}

/** Runs queued tasks, and those they queue, through the real queue. A task that throws is an outcome with `error`. */
export async function drainQueue(options: DrainOptions = {}) {
  const { fastForward = false, jobs = ALL_JOBS, signal = new AbortController().signal } = options;
  const pool = createPool({ max: 1 });
  const outcomes: JobOutcome[] = [];
  try {
    for (let round = 0; round < (fastForward === true ? MAX_ROUNDS : Number(fastForward) || 1); round++) {
      if (fastForward)
        await pool.query("UPDATE graphile_worker._private_jobs SET run_at = now() WHERE run_at > now()");
      const ran = await runDueTasks(pool, jobs, signal);
      if (ran.length === 0) break;
      outcomes.push(...ran);
    }
    return outcomes;
  } finally {
    await pool.end();
  }
}

/** What is in the queue, oldest first, tasks that have used up their attempts included. */
export function queuedTasks() {
  return db().$queryRaw<
    { name: string; payload: unknown; attempts: number; runAt: Date; lastError: string | null }[]
  >`SELECT t.identifier AS name, j.payload, j.attempts::int, j.run_at AS "runAt", j.last_error AS "lastError"
    FROM graphile_worker._private_jobs j JOIN graphile_worker._private_tasks t ON t.id = j.task_id ORDER BY j.id`;
}
