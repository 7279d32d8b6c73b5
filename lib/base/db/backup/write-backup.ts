import { createWriteStream, renameSync, rmSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { constants, createGzip } from "node:zlib";
import pg from "pg";
import { to as copyTo } from "pg-copy-streams";
import { pack, type Pack } from "tar-stream";
import { ConfigError } from "@/lib/base/config/define-settings";
import { appliedMigrations } from "../migrations/history";
import { withConnection } from "../with-connection";
import { FORMAT, JOBS, MANIFEST_ENTRY, type BackupSecrets, type Manifest } from "./manifest";
import { hasTable, listTables, quoteAll, readSequences } from "./read-catalog";

/** A tar entry's size comes before its content, so a table is written in parts that fit in memory. */
const PART_BYTES = 4 * 1024 * 1024;
const WAITING_JOBS = `
  SELECT j.task_identifier, stored.payload, j.queue_name, j.run_at, j.max_attempts, j.key, j.priority
  FROM graphile_worker.jobs j JOIN graphile_worker._private_jobs stored USING (id)
  WHERE j.attempts < j.max_attempts OR j.locked_at IS NOT NULL ORDER BY id`;

/** Writes the database as it is at one instant, while servers go on using it. `file` appears only once it is whole. */
export async function writeBackup(
  file: string,
  secrets: BackupSecrets,
  signal: AbortSignal,
): Promise<Manifest> {
  const partial = `${file}.partial`;
  try {
    const manifest = await withConnection(
      async (client) => {
        const manifest = await beginSnapshot(client, secrets);
        const archive = pack();
        rmSync(partial, { force: true });
        const output = createWriteStream(partial, { flags: "wx", mode: 0o600, flush: true });
        await Promise.all([
          pipeline(archive, createGzip({ level: constants.Z_BEST_SPEED }), output, { signal }),
          addTables(client, archive, manifest).catch((error: Error) => archive.destroy(error)),
        ]);
        return manifest;
      },
      { allowReadOnly: true, application_name: "hypedata backup" },
    );
    renameSync(partial, file);
    return manifest;
  } finally {
    rmSync(partial, { force: true });
  }
}

async function beginSnapshot(client: pg.ClientBase, secrets: BackupSecrets): Promise<Manifest> {
  if (!(await hasTable(client, "workspaces"))) {
    throw new ConfigError("There is nothing to back up: Hypedata has never started on this database.");
  }
  const names = (await listTables(client)).map(({ name }) => name);
  // The locks come before the snapshot, so that no day of the request log is dropped in between. They stop no writer.
  await client.query(`
    BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL DateStyle = ISO;
    LOCK TABLE ${quoteAll(names)} IN ACCESS SHARE MODE`);
  return {
    hypedata_backup: FORMAT,
    created_at: new Date().toISOString(),
    migrations: await appliedMigrations(client),
    tables: await listTables(client),
    sequences: await readSequences(client),
    ...secrets,
  };
}

function addEntry(archive: Pack, name: string, content: Buffer | string): Promise<void> {
  return new Promise((resolve, reject) => {
    archive
      .entry({ name, mode: 0o600 }, content, (error) => (error ? reject(error) : resolve()))
      .on("error", reject);
  });
}

async function addTables(client: pg.ClientBase, archive: Pack, manifest: Manifest): Promise<void> {
  await addEntry(archive, MANIFEST_ENTRY, JSON.stringify(manifest, null, 2));
  for (const { name, columns } of manifest.tables) {
    await addRows(client, archive, name, `SELECT ${quoteAll(columns)} FROM ${pg.escapeIdentifier(name)}`);
  }
  await addRows(client, archive, JOBS, WAITING_JOBS);
  archive.finalize();
}

async function addRows(client: pg.ClientBase, archive: Pack, name: string, select: string): Promise<void> {
  let pieces: Buffer[] = [];
  let [bytes, part] = [0, 0];
  async function flush(): Promise<void> {
    await addEntry(archive, `tables/${name}/${++part}`, Buffer.concat(pieces));
    [pieces, bytes] = [[], 0];
  }
  for await (const piece of client.query(copyTo(`COPY (${select}) TO STDOUT`)) as AsyncIterable<Buffer>) {
    pieces.push(piece);
    if ((bytes += piece.length) >= PART_BYTES) await flush();
  }
  if (bytes > 0) await flush();
}
