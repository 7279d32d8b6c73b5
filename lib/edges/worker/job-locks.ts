// The queue frees a dead process's jobs after four hours. We renew each lock while its job runs and free the rest
// sooner, which also covers a job whose completion was lost with a connection. Its public interface cannot renew a lock,
// so this writes its private tables. Its version is pinned, and worker.test.ts fails if their layout changes.
import type { JobHelpers } from "graphile-worker";
import type pg from "pg";
import { log } from "@/lib/base/log/logger";

export const RENEW_MS = 10_000;
const LAPSED = "locked_at < now() - interval '45 seconds'";
const KEEP_FAILED = "14 days";

const RENEW = `
  WITH job AS (
    UPDATE graphile_worker._private_jobs SET locked_at = now() WHERE id = $1 AND locked_by = $2 RETURNING job_queue_id)
  UPDATE graphile_worker._private_job_queues SET locked_at = now()
  WHERE id = (SELECT job_queue_id FROM job) AND locked_by = $2`;

/** Renews the job's lock until the returned function is called. */
export function holdLock({ job, query }: JobHelpers): () => void {
  const timer = setInterval(() => {
    query(RENEW, [job.id, job.locked_by]).catch((error: Error) => {
      log.warn({ job: job.task_identifier, reason: error.message }, "job lock not renewed");
    });
  }, RENEW_MS);
  return () => clearInterval(timer);
}

export async function freeLapsedLocks(pool: pg.Pool): Promise<void> {
  for (const table of ["_private_jobs", "_private_job_queues"]) {
    await pool.query(
      `UPDATE graphile_worker.${table} SET locked_at = NULL, locked_by = NULL WHERE ${LAPSED}`,
    );
  }
}

/** Drops long-failed tasks, and the rows of series with no task: every poll reads all of those. */
export async function tidyQueue(pool: pg.Pool): Promise<void> {
  await pool.query(`
    DELETE FROM graphile_worker._private_jobs
    WHERE attempts >= max_attempts AND locked_at IS NULL AND run_at < now() - interval '${KEEP_FAILED}'`);
  // A task whose transaction was open as its series was dropped would never run. Its series comes back.
  await pool.query(`
    INSERT INTO graphile_worker._private_job_queues (id, queue_name) OVERRIDING SYSTEM VALUE
    SELECT DISTINCT job_queue_id, 'restored:' || job_queue_id FROM graphile_worker._private_jobs
    WHERE job_queue_id NOT IN (SELECT id FROM graphile_worker._private_job_queues) AND job_queue_id IS NOT NULL
    ON CONFLICT DO NOTHING`);
  await pool.query(`
    DELETE FROM graphile_worker._private_job_queues q
    WHERE locked_at IS NULL AND (SELECT count(*) FROM graphile_worker._private_job_queues) > 500
      AND NOT EXISTS (SELECT FROM graphile_worker._private_jobs WHERE job_queue_id = q.id)`);
}
