import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { applySettings } from "@/lib/base/config/define-settings";
import { databaseUrl } from "@/lib/base/config/storage";
import { hasTable } from "../backup/read-catalog";
import { migrate } from "../migrate";
import { withConnection } from "../with-connection";

const [LIVE, DRAFT, REPLACED] = ["postgres", "hypedata_restoring", "hypedata_replaced"];
const TASK_NAMES = "graphile_worker._private_tasks";

function urlOf(database: string): string {
  return Object.assign(new URL(databaseUrl()), { pathname: `/${database}` }).href;
}

/** A database cannot be renamed or dropped over a connection to itself. */
function fromOutside<Result>(work: (client: pg.ClientBase) => Promise<Result>): Promise<Result> {
  return withConnection(work, { connectionString: urlOf("template1") });
}

function dropLeftovers(): Promise<void> {
  return fromOutside(async (client) => {
    for (const name of [DRAFT, REPLACED]) await client.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  });
}

/**
 * Lets `fill` write a new database, through `DATABASE_URL`, and then puts it in the place of the embedded one. Until that
 * instant the old one is untouched and keeps serving; afterwards running servers reconnect by themselves. `beforeSwap`
 * has a last look at the old one.
 */
export async function replaceDatabase<Result>(
  fill: () => Promise<Result>,
  beforeSwap: () => Promise<void>,
): Promise<Result> {
  const liveUrl = databaseUrl();
  const taskNames = await withConnection(async (client) =>
    (await hasTable(client, TASK_NAMES))
      ? (await client.query(`SELECT id, identifier FROM ${TASK_NAMES}`)).rows
      : [],
  );
  await dropLeftovers();
  try {
    await fromOutside((client) => client.query(`CREATE DATABASE ${DRAFT} TEMPLATE template0`));
    applySettings({ DATABASE_URL: urlOf(DRAFT) });
    await keepTaskNumbers(taskNames);
    const result = await fill();
    applySettings({ DATABASE_URL: liveUrl });
    await beforeSwap();
    await swap();
    return result;
  } finally {
    applySettings({ DATABASE_URL: liveUrl });
    await dropLeftovers();
  }
}

/** A running worker remembers the number that the queue gave to each kind of task, so the numbers must stay. */
async function keepTaskNumbers(taskNames: unknown[]): Promise<void> {
  await migrate({ only: [] });
  await withConnection(async (client) => {
    await client.query(
      `INSERT INTO ${TASK_NAMES} (id, identifier) OVERRIDING SYSTEM VALUE
       SELECT * FROM json_to_recordset($1) task (id integer, identifier text)`,
      [JSON.stringify(taskNames)],
    );
    await client.query(
      `SELECT setval(pg_get_serial_sequence('${TASK_NAMES}', 'id'), max(id)) FROM ${TASK_NAMES}`,
    );
  });
}

/** The renaming holds new connections back and waits for the open ones, which a second connection ends meanwhile. */
function swap(): Promise<void> {
  return fromOutside((renamer) =>
    fromOutside(async (closer) => {
      const { rows } = await closer.query<{ oid: number }>("SELECT oid FROM pg_database WHERE datname = $1", [
        LIVE,
      ]);
      const renamed = renamer
        .query(`ALTER DATABASE ${LIVE} RENAME TO ${REPLACED}; ALTER DATABASE ${DRAFT} RENAME TO ${LIVE}`)
        .then(() => true);
      while (!(await Promise.race([renamed, sleep(50, false)]))) {
        await closer.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datid = $1", [
          rows[0]?.oid,
        ]);
      }
    }),
  );
}
