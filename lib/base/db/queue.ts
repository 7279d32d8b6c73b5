import type { Tx } from "./client";

export interface EnqueueOptions {
  runAt?: Date;
  /** Replaces a waiting job with the same key instead of adding a second. */
  key?: string;
  /** Jobs that share a name run one at a time, across all processes. */
  serialName?: string;
  /** Lower runs first. */
  priority?: number;
}

/** A kind of background work. Features queue it; `lib/edges/worker` says how it runs. */
export interface Task<Payload> {
  name: string;
  enqueue(tx: Tx, payload: Payload, options?: EnqueueOptions): Promise<void>;
}

/** The job is written in the caller's transaction, so it exists exactly when the change that caused it does. */
export function declareTask<Payload extends object>(name: string, maxAttempts = 25): Task<Payload> {
  return {
    name,
    async enqueue(tx, payload, { runAt, key, serialName, priority } = {}) {
      await tx.$executeRaw`
        SELECT graphile_worker.add_job(
          identifier => ${name}::text, payload => ${JSON.stringify(payload)}::json,
          queue_name => ${serialName ?? null}::text, run_at => ${runAt?.toISOString() ?? null}::timestamptz,
          max_attempts => ${maxAttempts}::int, job_key => ${key ?? null}::text, priority => ${priority ?? 0}::int)`;
    },
  };
}
