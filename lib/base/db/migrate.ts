import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Logger, runMigrations } from "graphile-worker";
import type pg from "pg";
import { ConfigError } from "@/lib/base/config/define-settings";
import { packagePath } from "@/lib/base/config/package-files";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { createPool } from "./pool";

export const OLDEST_POSTGRES = 15;
// A transaction-level lock, because a session-level one does not survive PgBouncer.
const LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('hypedata:migrate', 0))";
// Prisma's own table, so that its commands agree with ours.
const HISTORY = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
  migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

/** Applies every migration that the database lacks, all or none, and returns their names. Safe to run twice at once. */
export async function migrate(folder = migrationsFolder()): Promise<string[]> {
  const pool = createPool({ max: 2 });
  try {
    const client = await pool.connect();
    try {
      await requireRecentPostgres(client);
      await client.query(`BEGIN; SET LOCAL statement_timeout = 0; ${LOCK}`);
      // The queue commits its migrations itself, on the second connection. Ours may refer to its schema.
      await runMigrations({ pgPool: pool, noPreparedStatements: true, logger: new Logger(() => () => {}) });
      const applied = await applyMissing(client, folder);
      await client.query("COMMIT");
      return applied;
    } finally {
      // Closing the connection rolls back whatever was not committed.
      client.release(true);
    }
  } finally {
    await pool.end();
  }
}

async function requireRecentPostgres(client: pg.PoolClient): Promise<void> {
  const { rows } = await client.query<{ server_version: string }>("SHOW server_version");
  const version = rows[0]?.server_version ?? "";
  if (parseInt(version) < OLDEST_POSTGRES) {
    throw new ConfigError(`DATABASE_URL: needs Postgres ${OLDEST_POSTGRES} or later, and this is ${version}`);
  }
}

function migrationsFolder(): string {
  return packagePath("prisma", "migrations");
}

export function shippedMigrations(folder = migrationsFolder()): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
}

export async function appliedMigrations(database: pg.Pool | pg.PoolClient): Promise<string[]> {
  const { rows } = await database.query<{ name: string }>(
    "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL",
  );
  return rows.map((row) => row.name);
}

async function applyMissing(client: pg.PoolClient, folder: string): Promise<string[]> {
  await client.query(HISTORY);
  const done = await appliedMigrations(client);
  const missing = shippedMigrations(folder).filter((name) => !done.includes(name));
  for (const name of missing) {
    const sql = readFileSync(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql).catch((cause: Error) => {
      throw new Error(`Migration ${name} failed, and nothing was changed: ${cause.message}`, { cause });
    });
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), sha256Hex(sql), name],
    );
  }
  return missing;
}
