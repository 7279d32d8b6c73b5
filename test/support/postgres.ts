import { spawn } from "node:child_process";
import { chmodSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import {
  clusterFiles,
  clusterUrl,
  createCluster,
  startCluster,
  stopCluster,
} from "@/lib/base/db/embedded/cluster";
import { postgresAccount, programPath } from "@/lib/base/db/embedded/programs";
import { freePort } from "@/lib/base/network/free-port";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";

export function makeTempFolder() {
  const folder = mkdtempSync(join(tmpdir(), "hypedata-test-"));
  chmodSync(folder, 0o711);
  return folder;
}

export async function query<Row extends object = Record<string, unknown>>(
  url: string,
  sql: string,
  values?: unknown[],
) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query<Row>(sql, values)).rows;
  } finally {
    await client.end();
  }
}

export function withDatabaseName(url: string, name: string) {
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}

/** An empty, unmigrated Postgres of the caller's own. `durable` gives it the product's settings, fsync included. */
export async function startPostgres({ durable = false } = {}) {
  const parent = makeTempFolder();
  const cluster = { folder: join(parent, "postgres"), password: randomLettersAndDigits(24) };
  await createCluster(cluster, { durable });
  const port = await freePort();
  await startCluster(cluster, port);

  // Its input closes when this process ends, however it ends, so a killed test run leaves no Postgres.
  const script = 'read _; "$0" stop -m immediate -D "$1"; rm -rf "$1"';
  const watchdog = spawn("sh", ["-c", script, programPath("pg_ctl"), clusterFiles(cluster)], {
    ...postgresAccount(),
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  }).on("error", () => undefined);
  watchdog.unref();

  return {
    url: clusterUrl(cluster, port),
    port,
    stop: (mode?: "fast" | "immediate") => stopCluster(cluster, mode),
    start: () => startCluster(cluster, port),
    async remove() {
      await stopCluster(cluster, "immediate");
      watchdog.kill();
      for (const path of [realpathSync(cluster.folder), parent])
        rmSync(path, { recursive: true, force: true });
    },
  };
}

export type TestPostgres = Awaited<ReturnType<typeof startPostgres>>;
