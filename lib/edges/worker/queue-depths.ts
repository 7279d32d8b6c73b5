import type pg from "pg";

export interface QueueDepth {
  task: string;
  /** `later` waits for its time or its retry; `failed` has used up its attempts. */
  state: "due" | "running" | "later" | "failed";
  count: number;
  oldestSeconds: number;
}

export async function readQueueDepths(pool: pg.Pool): Promise<QueueDepth[]> {
  const { rows } = await pool.query<QueueDepth>(`
    SELECT task_identifier AS task,
      CASE WHEN locked_at IS NOT NULL THEN 'running' WHEN attempts >= max_attempts THEN 'failed'
        WHEN run_at > now() THEN 'later' ELSE 'due' END AS state,
      count(*)::int AS count, extract(epoch FROM now() - min(run_at))::float8 AS "oldestSeconds"
    FROM graphile_worker.jobs GROUP BY 1, 2`);
  return rows;
}
