import type pg from "pg";
import { log } from "@/lib/base/log/logger";

const READ_ONLY = "25006";
/** Postgres reports a change of these with the answer to a connection's next query, even if that only reads. */
const READ_ONLY_SETTINGS = ["default_transaction_read_only", "in_hot_standby"];
/** How long a connection that is in use may go on, so that its transaction can end in an orderly way. */
const GRACE_MS = 1000;

export async function refuseIfReadOnly(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ transaction_read_only: string }>("SHOW transaction_read_only");
  if (rows[0]?.transaction_read_only !== "on") return;
  throw Object.assign(new Error("it is read-only, as a standby is"), { code: READ_ONLY });
}

/**
 * A demoted primary can keep its connections open, and steady traffic would keep them in the pool for ever. So when one
 * connection turns out to be read-only, all of the pool's are closed, and new ones find the new primary.
 */
export function closeConnectionsOnceReadOnly(pool: pg.Pool): void {
  const trusted = new Set<pg.PoolClient>();
  const inUse = new WeakSet<pg.PoolClient>();

  function closeAll(witness: pg.PoolClient): void {
    if (!trusted.has(witness)) return;
    log.warn({ connections: trusted.size }, "the database has turned read-only; reconnecting");
    for (const client of trusted) {
      // The error makes the pool forget an idle connection, and makes whoever holds one for good ask for another.
      const close = (): void => {
        client.connection.stream.destroy(new Error("Connection terminated: the database is read-only"));
      };
      if (inUse.has(client)) setTimeout(close, GRACE_MS).unref();
      else close();
    }
    trusted.clear();
  }

  pool.on("connect", (client) => {
    trusted.add(client);
    client.connection.on("errorMessage", ({ code }: pg.DatabaseError) => {
      if (code === READ_ONLY) closeAll(client);
    });
    client.connection.on("parameterStatus", (status: { parameterName: string; parameterValue: string }) => {
      if (READ_ONLY_SETTINGS.includes(status.parameterName) && status.parameterValue === "on")
        closeAll(client);
    });
  });
  pool.on("acquire", (client) => inUse.add(client));
  pool.on("release", (_error, client) => {
    inUse.delete(client);
    // The pool does not take back a connection that is ending.
    if (!trusted.has(client)) void client.end();
  });
  pool.on("remove", (client) => trusted.delete(client));
}
