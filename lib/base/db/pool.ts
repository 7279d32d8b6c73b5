import pg from "pg";
import { databaseUrl } from "@/lib/base/config/storage";
import { log } from "@/lib/base/log/logger";

const CONNECT_TIMEOUT_MS = 4000;
const SESSION_SETTINGS = [
  // Prisma's driver reads and writes times as if the session were in UTC.
  "SET TIME ZONE 'UTC'",
  // A transaction whose process or network has frozen must not keep its locks for ever.
  "SET idle_in_transaction_session_timeout = '35s'",
  // Compiling the usage queries takes longer than running them.
  "SET jit = off",
].join("; ");

/** A pool that survives a database restart: without error listeners, a dropped connection ends the process. */
export function createPool(options: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({
    connectionString: databaseUrl(),
    application_name: "hypedata",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    onConnect: (client) => client.query(SESSION_SETTINGS),
    ...options,
  });
  pool.on("error", (error) => log.warn({ reason: error.message }, "idle database connection lost"));
  // The query in flight rejects with the same error, and its caller reports it.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return pool;
}
