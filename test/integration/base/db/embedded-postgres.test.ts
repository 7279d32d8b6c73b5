import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { stopCluster } from "@/lib/base/db/embedded/cluster";
import { findProcess } from "@/lib/base/db/embedded/processes";
import { sharePostgres } from "@/lib/base/db/embedded/share-postgres";
import { makeTempFolder, query } from "@/test/support/postgres";
import { runCommand, startServer } from "@/test/support/server-process";

const folder = makeTempFolder();
const settings = { DATA_DIR: folder, DATABASE_URL: undefined, AUTH_SECRET: undefined };
const cluster = { folder: join(folder, "postgres"), password: "" };
const lockFile = join(cluster.folder, "cluster/postmaster.pid");
const postgresPid = () => parseInt(readFileSync(lockFile, "utf8"));

afterAll(async () => {
  await stopCluster(cluster);
  rmSync(folder, { recursive: true });
});

test("two first commands at once share one new database, and the last stops it", async () => {
  const create = (name: string) =>
    runCommand(["workspace", "create", "--name", name, "--owner", `${name}@example.com`], settings);
  expect(await Promise.all([create("a"), create("b")])).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(existsSync(lockFile)).toBe(false);
  expect(statSync(join(folder, "secrets.json")).mode & 0o077).toBe(0);
});

test("a Postgres orphaned by kill -9 is taken over with its data, and Ctrl-C leaves none behind", async () => {
  await (await startServer({ settings })).kill();
  const orphan = postgresPid();
  const server = await startServer({ settings });
  const url = (await runCommand(["database-url"], settings)).stdout.trim();
  expect(await query(url, "SELECT count(*)::int, current_setting('fsync') AS fsync FROM workspaces")).toEqual(
    [{ count: 2, fsync: "on" }],
  );
  expect(postgresPid()).toBe(orphan);
  expect(await server.interrupt()).toBe(0);
  await expect.poll(() => findProcess(orphan)).toBeNull();
});

test.each([
  ["16", /made by Postgres 16.*hypedata backup.*hypedata restore/],
  ["99", /made by Postgres 99.*newer version of Hypedata/],
])("a database of Postgres %s is left alone, with the way forward", async (major, advice) => {
  const versionFile = join(cluster.folder, "cluster/PG_VERSION");
  const own = readFileSync(versionFile);
  writeFileSync(versionFile, `${major}\n`);
  const refusal = await sharePostgres(folder).catch((error) => error);
  writeFileSync(versionFile, own);
  expect(refusal).toMatchObject({ name: "ConfigError", message: expect.stringMatching(advice) });
});

test("Postgres comes back after it dies, and a stale lock that names a live process is no obstacle", async () => {
  const first = await sharePostgres(folder);
  const lock = readFileSync(lockFile, "utf8");
  await stopCluster(cluster, "immediate");
  await expect.poll(() => query(first.url, "SELECT 1 AS up")).toEqual([{ up: 1 }]);
  await first.release();

  writeFileSync(lockFile, lock.replace(/^\d+/, String(process.pid)));
  const second = await sharePostgres(folder);
  expect(await query(first.url, "SELECT 1 AS up")).toEqual([{ up: 1 }]);
  await second.release();
});
