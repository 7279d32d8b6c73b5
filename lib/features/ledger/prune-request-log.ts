import { setTimeout as sleep } from "node:timers/promises";
import { DateTime } from "luxon";
import pg from "pg";
import { requestLogSettings } from "@/lib/base/config/request-log";
import { db } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { newId } from "@/lib/base/secrets/random";

const DAYS_AHEAD = 3;
const LOCK_ATTEMPTS = 20;
const LOCK_NOT_AVAILABLE = "55P03";
const NO_SUCH_TABLE = "42P01";
const ALREADY_EXISTS = "42710";

export async function createComingDays(now = new Date()): Promise<void> {
  const today = DateTime.fromJSDate(now, { zone: "utc" });
  const lastDay = today.plus({ days: DAYS_AHEAD });
  await db()
    .$executeRaw`SELECT ensure_request_log_days(${today.toISODate()}::date, ${lastDay.toISODate()}::date)`;
}

/**
 * Drops the days of the request log that are past the retention period. Each day's charges become one ledger entry per
 * workspace, so balances still add up.
 */
export async function pruneRequestLog(now = new Date()): Promise<number> {
  const firstKept = DateTime.fromJSDate(now, { zone: "utc" }).minus({
    days: requestLogSettings().REQUEST_LOG_DAYS,
  });
  return withConnection(async (client) => {
    const { rows: days } = await client.query<{ name: string }>(
      `SELECT relname AS name FROM pg_inherits JOIN pg_class ON oid = inhrelid
       WHERE inhparent = 'request_log'::regclass AND relname < $1 ORDER BY 1`,
      [`request_log_${firstKept.toFormat("yyyyMMdd")}`],
    );
    // The table is gone if another process has just pruned it.
    for (const { name } of days) await pruneDay(client, name).catch(unless(NO_SUCH_TABLE));
    return days.length;
  });
}

/** How the ledger names and dates the entry that stands for one UTC day's charges. */
export function usageEntryFor(day: DateTime): { description: string; createdAt: Date } {
  const date = day.toFormat("d MMMM yyyy", { locale: "en-GB" });
  return { description: `Requests on ${date} (UTC)`, createdAt: day.endOf("day").toJSDate() };
}

async function pruneDay(client: pg.ClientBase, name: string): Promise<void> {
  const table = pg.escapeIdentifier(name);
  const { description, createdAt } = usageEntryFor(DateTime.fromISO(name.slice(-8), { zone: "utc" }));

  // From here no refund can change the day, so it can be summed without a lock.
  await briefly(client, () =>
    client.query(`ALTER TABLE ${table} ADD CONSTRAINT closed CHECK (false) NOT VALID`),
  ).catch(unless(ALREADY_EXISTS));
  const { rows: totals } = await client.query<{ workspace_id: string; credits: string }>(
    `SELECT workspace_id, sum(refunded - cost) AS credits FROM ${table} GROUP BY 1 HAVING sum(refunded - cost) <> 0`,
  );
  const entries = JSON.stringify(totals.map((total) => ({ id: newId("led"), ...total })));

  await briefly(client, async () => {
    await client.query(
      `INSERT INTO ledger_entries (id, workspace_id, kind, credits, description, created_at)
       SELECT id, workspace_id, 'usage', credits, $2, $3
       FROM json_to_recordset($1) entry (id text, workspace_id text, credits bigint)`,
      [entries, description, createdAt],
    );
    await client.query(`DROP TABLE ${table}`);
  });
}

/** Admissions queue behind a statement that waits for a table lock, so it gives up at once and tries again. */
async function briefly(client: pg.ClientBase, work: () => Promise<unknown>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await client.query("BEGIN; SET LOCAL lock_timeout = '100ms'");
      await work();
      await client.query("COMMIT");
      return;
    } catch (error) {
      await client.query("ROLLBACK");
      if (attempt === LOCK_ATTEMPTS) throw error;
      unless(LOCK_NOT_AVAILABLE)(error);
      await sleep(500);
    }
  }
}

function unless(code: string): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof pg.DatabaseError) || error.code !== code) throw error;
  };
}
