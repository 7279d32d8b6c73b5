import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { migrate } from "../migrate";
import { withConnection } from "../with-connection";
import { JOBS, MANIFEST_ENTRY, type BackedUpTable, type Manifest } from "./manifest";
import { readPieces } from "./read-backup";
import { listTables, quoteAll } from "./read-catalog";

const quote = pg.escapeIdentifier;

/**
 * Fills an empty database from a backup: makes the tables as they were then, loads every row or none, and applies the
 * migrations released since. Returns the names of tables that are not Hypedata's, which are left out.
 */
export async function loadBackup(file: string, manifest: Manifest, signal: AbortSignal): Promise<string[]> {
  await migrate({ only: manifest.migrations, signal });
  const leftOut = await withConnection(async (client) => {
    await client.query(
      "BEGIN; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0",
    );
    const present = await listTables(client);
    const isOurs = ({ name }: BackedUpTable): boolean => present.some((table) => table.name === name);
    const tables = manifest.tables.filter(isOurs);
    await withoutChecks(client, present, async () => {
      await emptyTables(client, present, tables);
      await client.query(`CREATE TEMP TABLE ${JOBS} (task text, payload json, queue text, run_at timestamptz,
        max_attempts integer, key text, priority integer) ON COMMIT DROP`);
      await copyRows(client, file, tables, signal);
    });
    await client.query(
      `SELECT count(graphile_worker.add_job(task, payload, queue, run_at, max_attempts, key, priority)) FROM ${JOBS}`,
    );
    for (const [name, value] of Object.entries(manifest.sequences)) {
      await client.query("SELECT setval(to_regclass($1), $2)", [quote(name), value]);
    }
    await client.query(`COMMIT; ANALYZE ${quoteAll(present.map(({ name }) => name))}`);
    return manifest.tables.filter((table) => !isOurs(table)).map(({ name }) => name);
  });
  await migrate({ signal });
  return leftOut;
}

/** Tables are loaded in any order and without their triggers. Putting the foreign keys back then checks every row. */
async function withoutChecks(
  client: pg.ClientBase,
  tables: BackedUpTable[],
  work: () => Promise<void>,
): Promise<void> {
  const { rows: keys } = await client.query<{ table: string; name: string; definition: string }>(
    `SELECT conrelid::regclass::text AS "table", conname AS name, pg_get_constraintdef(oid) AS definition
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND connamespace = current_schema()::regnamespace`,
  );
  for (const key of keys) await client.query(`ALTER TABLE ${key.table} DROP CONSTRAINT ${quote(key.name)}`);
  for (const { name } of tables) await client.query(`ALTER TABLE ${quote(name)} DISABLE TRIGGER USER`);
  await work();
  for (const { name } of tables) await client.query(`ALTER TABLE ${quote(name)} ENABLE TRIGGER USER`);
  for (const { table, name, definition } of keys) {
    await client.query(`ALTER TABLE ${table} ADD CONSTRAINT ${quote(name)} ${definition}`);
  }
}

/** Removes what the migrations put there, and gives each partitioned table the partitions that it had. */
async function emptyTables(
  client: pg.ClientBase,
  present: BackedUpTable[],
  wanted: BackedUpTable[],
): Promise<void> {
  await client.query(`TRUNCATE ${quoteAll(present.map(({ name }) => name))}`);
  for (const { name } of present.flatMap((table) => table.partitions))
    await client.query(`DROP TABLE ${quote(name)}`);
  for (const table of wanted) {
    for (const { name, bounds } of table.partitions) {
      await client.query(`CREATE TABLE ${quote(name)} PARTITION OF ${quote(table.name)} ${bounds}`);
    }
  }
}

async function copyRows(
  client: pg.ClientBase,
  file: string,
  tables: BackedUpTable[],
  signal: AbortSignal,
): Promise<void> {
  const targets = new Map(tables.map(({ name, columns }) => [name, `${quote(name)} (${quoteAll(columns)})`]));
  targets.set(JOBS, JOBS);
  const pieces = readPieces(file);
  const tableOf = (entry: string): string => (entry === MANIFEST_ENTRY ? "" : (entry.split("/")[1] ?? ""));
  let next = await pieces.next();

  // A part can end in the middle of a row, so all of a table's parts go into one COPY.
  async function* bytesOf(table: string): AsyncGenerator<Buffer> {
    for (; !next.done && tableOf(next.value.entry) === table; next = await pieces.next())
      yield next.value.bytes;
  }
  while (!next.done) {
    const table = tableOf(next.value.entry);
    const target = targets.get(table);
    if (target)
      await pipeline(bytesOf(table), client.query(copyFrom(`COPY ${target} FROM STDIN`)), { signal });
    else next = await pieces.next();
  }
}
