import type pg from "pg";
import { sha256Hex } from "@/lib/base/secrets/digest";
import type { SqlSource, SqlSources } from "../sql-sources";

/** A version's functions are dropped only after this many other versions have been in use since it last was. */
export const VERSIONS_KEPT = 20;
// Postgres's codes for an undefined function, type and table.
const NOT_YET_DEFINED = ["42883", "42704", "42P01"];

const RECORDS = `
  CREATE SCHEMA IF NOT EXISTS hypedata_sql;
  CREATE TABLE IF NOT EXISTS hypedata_sql.versions (schema_name text PRIMARY KEY, used_at timestamptz NOT NULL);
  CREATE TABLE IF NOT EXISTS hypedata_sql.shared_files (name text PRIMARY KEY, revision integer NOT NULL, digest text NOT NULL)`;

/** Installs what the database lacks. The caller holds the migration lock, in a transaction. */
export async function installSqlSources(client: pg.ClientBase, sources: SqlSources): Promise<void> {
  await client.query(RECORDS);
  for (const file of sources.shared) await installShared(client, file);
  await installOwn(client, sources);
  await dropUnusedVersions(client);
}

async function installShared(client: pg.ClientBase, { name, sql }: SqlSource): Promise<void> {
  const revision = Number(/^-- revision: (\d+)\n/.exec(sql)?.[1]);
  if (!revision) throw new Error(`${name} must start with a line such as "-- revision: 1".`);
  const digest = sha256Hex(sql);
  const { rows } = await client.query<{ revision: number; digest: string }>(
    "SELECT revision, digest FROM hypedata_sql.shared_files WHERE name = $1",
    [name],
  );
  const [installed] = rows;
  if (installed?.revision === revision && installed.digest !== digest) {
    throw new Error(`${name} has changed. Raise the revision on its first line to ${revision + 1}.`);
  }
  if (installed && installed.revision >= revision) return;
  await client.query(sql).catch((cause: pg.DatabaseError) => {
    throw failureOf(name, cause);
  });
  await client.query(
    `INSERT INTO hypedata_sql.shared_files VALUES ($1, $2, $3)
     ON CONFLICT (name) DO UPDATE SET revision = excluded.revision, digest = excluded.digest`,
    [name, revision, digest],
  );
}

async function installOwn(client: pg.ClientBase, { schema, own }: SqlSources): Promise<void> {
  const { rowCount } = await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema]);
  if (rowCount === 0) {
    await client.query(`CREATE SCHEMA ${schema}`);
    await runInWorkingOrder(client, own);
  }
  await client.query(
    `INSERT INTO hypedata_sql.versions VALUES ($1, clock_timestamp())
     ON CONFLICT (schema_name) DO UPDATE SET used_at = excluded.used_at`,
    [schema],
  );
}

/** A file that needs another file's type or function is tried again after the others, so names imply no order. */
async function runInWorkingOrder(client: pg.ClientBase, files: SqlSource[]): Promise<void> {
  const postponed = new Map<SqlSource, Error>();
  for (const file of files) {
    await client.query("SAVEPOINT source_file");
    await client.query(file.sql).catch(async (cause: pg.DatabaseError) => {
      if (!NOT_YET_DEFINED.includes(cause.code ?? "")) throw failureOf(file.name, cause);
      await client.query("ROLLBACK TO source_file");
      postponed.set(file, failureOf(file.name, cause));
    });
  }
  if (postponed.size === 0) return;
  if (postponed.size < files.length) return runInWorkingOrder(client, [...postponed.keys()]);
  throw new Error([...postponed.values()].map(({ message }) => message).join("; "));
}

function failureOf(name: string, cause: pg.DatabaseError): Error {
  return new Error(`${name} could not be installed: ${cause.message}`, { cause });
}

async function dropUnusedVersions(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ schema_name: string }>(
    `DELETE FROM hypedata_sql.versions WHERE schema_name IN (
       SELECT schema_name FROM hypedata_sql.versions ORDER BY used_at DESC OFFSET ${VERSIONS_KEPT})
     RETURNING schema_name`,
  );
  for (const { schema_name: schema } of rows) {
    await client.query(`DROP SCHEMA IF EXISTS ${client.escapeIdentifier(schema)} CASCADE`);
  }
}

/** Notes that a version is still serving, which keeps its functions from being dropped. False if they are gone. */
export async function markVersionInUse(pool: pg.Pool, schema: string): Promise<boolean> {
  // Behind a commit that hangs, waiting writers would otherwise pile up and take every connection.
  const { rowCount } = await pool.query(
    `UPDATE hypedata_sql.versions SET used_at = now()
     WHERE schema_name = $1 AND set_config('lock_timeout', '1500', true) IS NOT NULL`,
    [schema],
  );
  return rowCount === 1;
}
