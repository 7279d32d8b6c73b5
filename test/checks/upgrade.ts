// The latest release and the working tree serve one database under load, through the upgrade and during a backup.
// See docs/contributing/database.md. `npm run check:upgrade -- COMMIT` starts from another release.
import assert from "node:assert/strict";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { shippedMigrations } from "@/lib/base/db/migrations/history";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { makeTempFolder, query, startPostgres, withDatabaseName } from "@/test/support/postgres";
import { buildRelease } from "@/test/support/released-build";
import { runCommand, spawnCommand, startServer } from "@/test/support/server-process";
import { createWorkspace, startLoad } from "./support/load";
import { assertJobsRun, assertNothingLost, assertReconciled } from "./support/nothing-lost";
import { waitUntil } from "./support/wait-until";

/** The length of each stage. Longer than the 5 seconds for which admission would hide a blocked table. */
const STAGE_MS = Number(process.env.UPGRADE_STAGE_SECONDS ?? 15) * 1000;

const { commit, main, folder: releaseFolder } = buildRelease(process.argv[2]);
const postgres = await startPostgres({ durable: true });
const folder = makeTempFolder();
process.on("exit", () => rmSync(folder, { recursive: true }));
const settings = {
  DATABASE_URL: postgres.url,
  AUTH_SECRET: randomLettersAndDigits(43),
  SERVICE_TOKEN,
  EGRESS_ALLOW: "127.0.0.1",
};
const sql = (text) => query(postgres.url, text);
const startBoth = (main?) =>
  Promise.all(["api", "worker"].map((role) => startServer({ role, settings, main })));
const urls = [];
const report = (stage) => console.log(`${new Date().toISOString()} ${stage}`);

/** As a rolling restart does: out of the load balancer first, then SIGTERM. */
async function retire(servers) {
  urls.splice(urls.indexOf(servers[0].url), 1);
  await sleep(200);
  assert.deepEqual(await Promise.all(servers.map((server) => server.stop())), [0, 0]);
}

async function restart(servers) {
  const fresh = await startBoth(main);
  urls.push(fresh[0].url);
  await retire(servers);
  return fresh;
}

/** A real backup, stopped in mid-copy with its locks and its snapshot, as if its disk were very slow. */
async function startSlowBackup(file) {
  await sql("CREATE TABLE ballast AS SELECT repeat(md5(n::text), 8) FROM generate_series(1, 400000) n");
  const { child, output } = spawnCommand(["backup", file], settings);
  const closed = once(child, "close");
  process.on("exit", () => child.kill("SIGKILL"));
  const holdsKeys = async () =>
    (
      await sql(`SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE application_name = 'hypedata backup' AND relation = 'api_keys'::regclass AND query LIKE 'COPY%'`)
    ).length > 0;
  await waitUntil("the backup to start", holdsKeys, { everyMs: 10 });
  child.kill("SIGSTOP");
  return async () => {
    assert(await holdsKeys(), "The backup did not hold its lock on api_keys throughout.");
    child.kill("SIGCONT");
    assert.equal((await closed)[0], 0, output.stderr);
  };
}

const functions = () =>
  sql(`SELECT oid::regprocedure::text, md5(pg_get_functiondef(oid)) FROM pg_proc
    WHERE prokind = 'f' AND pronamespace::regnamespace::text ~ '^(public|hypedata_)' ORDER BY 1`);

report(`${commit} serves alone, and a backup starts.`);
const adminKey = await createWorkspace(settings, main);
let released = await startBoth(main);
urls.push(released[0].url);
const load = await startLoad(urls, adminKey);
await sleep(STAGE_MS / 3);
const backupFile = join(folder, "backup.tar.gz");
const finishBackup = await startSlowBackup(backupFile);

report(`The working tree starts to migrate, and ${commit} is restarted meanwhile.`);
const upgrading = startBoth();
await sleep(STAGE_MS);
released = await restart(released);
await finishBackup();
const current = await upgrading;
const added = shippedMigrations().length - shippedMigrations(join(releaseFolder, "prisma/migrations")).length;
const waited = current.some((server) => /is waiting for .*hypedata backup/.test(server.output()));
console.log(
  `${added} migrations were applied, ${waited ? "after waiting for" : "without meeting"} the backup.`,
);

report(`Both versions serve, and ${commit} is restarted again.`);
urls.push(current[0].url);
const installed = await functions();
await sleep(STAGE_MS / 2);
released = await restart(released);
assert.deepEqual(await functions(), installed, `Restarting ${commit} changed a SQL function.`);
await sleep(STAGE_MS / 2);

report("The working tree serves alone.");
await retire(released);
await sleep(STAGE_MS / 3);
await load.stop();

const { replies } = load.told;
assert.deepEqual(
  replies
    .filter(({ failed }) => failed)
    .map(
      ({ startedAt, endedAt, status }) =>
        `${new Date(startedAt).toISOString()} ${status} after ${endedAt - startedAt} ms`,
    ),
  [],
  "Requests failed.",
);
assert(replies.some(({ url }) => url === current[0].url));
console.log(await assertNothingLost(settings, load.told));
await assertJobsRun(current[0].url, adminKey);
await Promise.all(current.map((server) => server.stop()));

await sql("CREATE DATABASE restored");
const restored = { ...settings, DATABASE_URL: withDatabaseName(postgres.url, "restored") };
const restoring = await runCommand(["restore", backupFile], restored);
assert.equal(restoring.code, 0, restoring.stderr);
await assertReconciled(restored);
await postgres.remove();

const slowest = replies.reduce((most, { startedAt, endedAt }) => Math.max(most, endedAt - startedAt), 0);
console.log(
  `Passed: no request failed, the slowest took ${slowest} ms, and the backup restores and reconciles.`,
);
