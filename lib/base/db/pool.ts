import pg from "pg";
import { databaseUrl } from "@/lib/base/config/storage";
import { log } from "@/lib/base/log/logger";
import { closeConnectionsOnceReadOnly, refuseIfReadOnly } from "./read-only";

const CONNECT_TIMEOUT_MS = 4000;
const SESSION_SETTINGS = [
  // Prisma's driver reads and writes times as if the session were in UTC.
  "SET TIME ZONE 'UTC'",
  // A transaction whose process or network has frozen must not keep its locks for ever.
  "SET idle_in_transaction_session_timeout = '35s'",
  // Compiling the usage queries takes longer than running them.
  "SET jit = off",
].join("; ");

export interface PoolOptions extends pg.PoolConfig {
  /** For work that only reads, and so may connect to a standby. */
  allowReadOnly?: boolean;
}

/** A pool that survives a database restart and a failover. */
export function createPool({ allowReadOnly = false, ...options }: PoolOptions = {}): pg.Pool {
  const pool = new pg.Pool({
    connectionString: databaseUrl(),
    application_name: "hypedata",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    async onConnect(client) {
      await client.query(SESSION_SETTINGS);
      if (!allowReadOnly) await refuseIfReadOnly(client);
    },
    ...options,
  });
  if (!allowReadOnly) closeConnectionsOnceReadOnly(pool);
  // Without error listeners, a dropped connection ends the process.
  pool.on("error", (error) => log.warn({ reason: error.message }, "idle database connection lost"));
  // The query in flight rejects with the same error, and its caller reports it.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return pool;
}
