import type pg from "pg";
import { createPool } from "./pool";

/** A connection of its own with no time limit, for upkeep that reads whole tables. */
export async function withConnection<Result>(
  work: (client: pg.ClientBase) => Promise<Result>,
): Promise<Result> {
  const pool = createPool({ max: 1 });
  try {
    const client = await pool.connect();
    return await work(client).finally(() => client.release(true));
  } finally {
    await pool.end();
  }
}
