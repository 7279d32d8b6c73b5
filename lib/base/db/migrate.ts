import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Logger, runMigrations } from "graphile-worker";
import type pg from "pg";
import { ConfigError } from "@/lib/base/config/define-settings";
import { beginTurn, withBriefLocks, type Waiting } from "./migrations/brief-locks";
import { buildIndex, concurrentIndexes } from "./migrations/concurrent-indexes";
import {
  appliedMigrations,
  CREATE_HISTORY,
  migrationsFolder,
  recordMigration,
  shippedMigrations,
} from "./migrations/history";
import { installSqlSources } from "./migrations/install-sql-sources";
import { createPool } from "./pool";
import { shippedSqlSources, type SqlSources } from "./sql-sources";
import { withConnection } from "./with-connection";

export const OLDEST_POSTGRES = 15;

export interface MigrateOptions extends Waiting {
  folder?: string;
  sources?: SqlSources;
  /** Applies just these migrations and installs no functions, to make the tables as an earlier version had them. */
  only?: string[];
}

/**
 * Applies the migrations that the database lacks, each whole or not at all, then installs the SQL functions. Returns
 * the names of the migrations it applied. Safe to run twice at once, and beside servers that are under load.
 */
export function migrate(options: MigrateOptions = {}): Promise<string[]> {
  const { folder = migrationsFolder(), sources = shippedSqlSources(), only } = options;
  return withConnection(async (client) => {
    await requireRecentPostgres(client);
    const done = await withBriefLocks(client, "The upgrade", options, async () => {
      await migrateQueue();
      await client.query(CREATE_HISTORY);
      return appliedMigrations(client);
    });
    const applied: string[] = [];
    const wanted = shippedMigrations(folder).filter((name) => only?.includes(name) ?? true);
    for (const name of wanted.filter((each) => !done.includes(each))) {
      const sql = readFileSync(join(folder, name, "migration.sql"), "utf8");
      const isNew = await applyMigration(client, name, sql, options).catch((cause: pg.DatabaseError) => {
        options.signal?.throwIfAborted();
        const message = `Migration ${name} failed, and will be tried again at the next start: ${cause.message}`;
        throw new Error(message, { cause });
      });
      if (isNew) applied.push(name);
    }
    if (only) return applied;
    await withBriefLocks(client, "Installing SQL functions", options, () =>
      installSqlSources(client, sources),
    );
    return applied;
  });
}

async function requireRecentPostgres(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ server_version: string }>("SHOW server_version");
  const version = rows[0]?.server_version ?? "";
  if (parseInt(version) < OLDEST_POSTGRES) {
    throw new ConfigError(`DATABASE_URL: needs Postgres ${OLDEST_POSTGRES} or later, and this is ${version}`);
  }
}

/** The job queue commits its migrations itself. They come first, since ours refer to its schema. */
async function migrateQueue(): Promise<void> {
  const pgPool = createPool({ max: 1 });
  const silent = new Logger(() => () => {});
  await runMigrations({ pgPool, noPreparedStatements: true, logger: silent }).finally(() => pgPool.end());
}

/** False if another process applied it first. */
async function applyMigration(
  client: pg.ClientBase,
  name: string,
  sql: string,
  waiting: Waiting,
): Promise<boolean> {
  const indexes = concurrentIndexes(sql);
  const commit = (): Promise<boolean> =>
    withBriefLocks(client, `Migration ${name}`, waiting, async () => {
      if ((await appliedMigrations(client)).includes(name)) return false;
      await recordMigration(client, name, sql);
      // The commit travels with the statements, so their locks are not held while this process is slow or frozen.
      if (indexes.length === 0) await client.query(`${sql}\n;COMMIT`);
      return true;
    });
  if (indexes.length === 0) return commit();
  // A build cannot run in a transaction, so a second connection holds the turn. It is not the migration lock,
  // which an older server needs in order to restart while a long build goes on.
  return withConnection(async (holder) => {
    await beginTurn(holder, "hypedata:build-index", waiting.signal);
    await holder.query("SET LOCAL idle_in_transaction_session_timeout = 0");
    // A later migration may have renamed or dropped the index, so only the history shows that it was built.
    if ((await appliedMigrations(client)).includes(name)) return false;
    for (const index of indexes) await buildIndex(client, index, waiting);
    return commit();
  });
}
