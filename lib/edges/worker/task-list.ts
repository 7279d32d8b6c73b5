import { Logger, type SharedOptions, type TaskList } from "graphile-worker";
import { log } from "@/lib/base/log/logger";
import { redactSecrets } from "@/lib/base/log/redact";
import type { Job, JobContext } from "./define-job";
import { holdLock } from "./job-locks";

export interface JobOutcome {
  name: string;
  error?: Error;
}

export const QUEUE_OPTIONS = {
  // PgBouncer in transaction mode may send each statement to a different connection.
  noPreparedStatements: true,
  noHandleSignals: true,
  // The jobs' own failures are logged below, without their payloads.
  logger: new Logger(() => (level, message, meta) => {
    if (String(level) === "error" && !meta?.failure) log.warn({ reason: message }, "job queue trouble");
  }),
} satisfies SharedOptions & { noHandleSignals: true };

async function runJob(job: Job, payload: unknown, context: JobContext): Promise<void> {
  if (job.kind === "task") return job.run(payload, context);
  const { summary, failed, details } = await job.run(context);
  if (failed) log.error({ job: job.name, summary, details }, "job found a problem");
  else log.debug({ job: job.name, summary }, "job finished");
}

export function toTaskList(
  jobs: Job[],
  signal: AbortSignal,
  onOutcome?: (outcome: JobOutcome) => void,
): TaskList {
  const tasks: TaskList = {};
  for (const job of jobs) {
    tasks[job.name] = async (payload, helpers) => {
      const row = helpers.job;
      const letGo = holdLock(helpers);
      try {
        await runJob(job, payload, { attempt: row.attempts, maxAttempts: row.max_attempts, signal });
        onOutcome?.({ name: job.name });
      } catch (thrown) {
        const error = thrown instanceof Error ? thrown : new Error(String(thrown));
        log.warn({ err: error, job: job.name, attempt: row.attempts, of: row.max_attempts }, "job failed");
        onOutcome?.({ name: job.name, error });
        // The queue stores this message, and Postgres stores no NUL byte or lone surrogate.
        const message = redactSecrets(error.message).slice(0, 2000).replaceAll("\0", "").toWellFormed();
        throw new Error(message, { cause: thrown });
      } finally {
        letGo();
      }
    };
  }
  return tasks;
}
