import type pg from "pg";
import { createPool, type PoolOptions } from "./pool";

/** A connection of its own with no time limit, for upkeep that reads whole tables. */
export async function withConnection<Result>(
  work: (client: pg.ClientBase) => Promise<Result>,
  options: PoolOptions = {},
): Promise<Result> {
  const pool = createPool({ ...options, max: 1 });
  try {
    const client = await pool.connect();
    return await work(client).finally(() => client.release(true));
  } finally {
    await pool.end();
  }
}
