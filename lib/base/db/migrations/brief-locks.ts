import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";

/**
 * While a migration waits for a table's lock, every later query on that table waits behind it. So it gives up well
 * before admission does (250 ms), lets the requests through, and tries again.
 */
const LOCK_WAIT_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const TURN_POLL_MS = 50;
const REPORT_EVERY_MS = 30_000;
// Postgres's codes for a lock timeout and a deadlock.
const LOCK_REFUSED = ["55P03", "40P01"];

export interface Waiting {
  /** Stops the waiting. What has been committed stays. */
  signal?: AbortSignal;
  /** Told when a step cannot get its locks, and every 30 seconds after that. */
  onWait?: (message: string) => void;
}

/**
 * Begins a transaction that holds the advisory lock `name`. The lock belongs to the transaction because a session's
 * would not survive PgBouncer. It is polled for because a waiting query holds a snapshot, which an index build by the
 * lock's holder would in turn wait for.
 */
export async function beginTurn(client: pg.ClientBase, name: string, signal?: AbortSignal): Promise<void> {
  for (;;) {
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0");
    const { rowCount } = await client.query(
      `SELECT WHERE pg_try_advisory_xact_lock(hashtextextended(${client.escapeLiteral(name)}, 0))`,
    );
    if (rowCount === 1) return;
    await client.query("ROLLBACK");
    await sleep(TURN_POLL_MS, undefined, { signal });
  }
}

/** Runs `work` in a transaction, one process at a time, starting it again for as long as a table it needs is in use. */
export async function withBriefLocks<Result>(
  client: pg.ClientBase,
  step: string,
  { signal, onWait }: Waiting,
  work: () => Promise<Result>,
): Promise<Result> {
  let reportedAt = 0;
  for (let attempt = 0; ; attempt++) {
    await beginTurn(client, "hypedata:migrate", signal);
    try {
      await client.query(`SET LOCAL lock_timeout = ${LOCK_WAIT_MS}`);
      const result = await work();
      await client.query("COMMIT");
      return result;
    } catch (error) {
      if (!isLockRefused(error)) throw error;
      await client.query("ROLLBACK");
    }
    if (attempt >= 2 && Date.now() - reportedAt >= REPORT_EVERY_MS) {
      reportedAt = Date.now();
      onWait?.(`${step} is waiting for ${await oldestTransaction(client)}. Running servers keep serving.`);
    }
    const pause = Math.min(LONGEST_PAUSE_MS, 2 * LOCK_WAIT_MS * 2 ** attempt);
    await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal });
  }
}

function isLockRefused(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return LOCK_REFUSED.includes((error as pg.DatabaseError).code ?? "") || isLockRefused(error.cause);
}

async function oldestTransaction(client: pg.ClientBase): Promise<string> {
  const { rows } = await client.query<{ program: string; pid: number }>(
    `SELECT coalesce(nullif(application_name, ''), backend_type) AS program, pid FROM pg_stat_activity
     WHERE datname = current_database() AND pid <> pg_backend_pid() AND xact_start IS NOT NULL
     ORDER BY xact_start LIMIT 1`,
  );
  const [oldest] = rows;
  const suspect = oldest ? `, probably by ${oldest.program} (Postgres process ${oldest.pid})` : "";
  return `a table that is in use${suspect}`;
}
