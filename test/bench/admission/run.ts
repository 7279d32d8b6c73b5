// /v1/service/verify, fully durable, beside better-auth and a bare group commit, on one Postgres in one run.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { applySettings } from "@/lib/base/config/define-settings";
import { packagePath } from "@/lib/base/config/package-files";
import { closeDb, db } from "@/lib/base/db/client";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { query, withDatabaseName } from "@/test/support/postgres";
import { startServer } from "@/test/support/server-process";
import { judge, startBenchServer } from "../bench-server";
import { fillDatabase } from "./fill-database";
import { median, runLoad } from "./load";
import { startLeakFeed, makeNeighbours } from "./neighbours";
import { startBetterAuth, startCeiling } from "./peers";
import { seedWorkload } from "./workload";

const { values } = parseArgs({
  options: {
    parts: { type: "string", default: "peers,neighbours,large,release" },
    seconds: { type: "string", default: "5" },
    keys: { type: "string", default: "1000000" },
    requests: { type: "string", default: "10000000" },
  },
});
const parts = values.parts.split(",");
const ROUNDS = 3;
const WORKS = {
  "one hot key": { keys: 1, connections: 64 },
  "1,000 keys": { keys: 1000, connections: 64 },
  "one connection": { keys: 1, connections: 1 },
};

const feed = await startLeakFeed();
const { postgres, server, close } = await startBenchServer("all", feed.settings);
const { workspaces, requests } = await seedWorkload();
const hypedata = { name: "Hypedata", port: server.port, requests };
const table = [];
let acknowledged = 0;

async function load(contender, work, seconds = Number(values.seconds)) {
  const { keys, connections } = WORKS[work];
  const result = await runLoad({
    ...contender,
    requests: contender.requests.slice(0, keys),
    connections,
    seconds,
  });
  if (contender === hypedata) acknowledged += result.count;
  return result;
}

/** Contenders take turns within each round, so a slow minute of the machine falls on all of them. */
async function measure(work, contenders, note = "") {
  const rounds = contenders.map(() => []);
  for (const contender of contenders) await load(contender, work, 3);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) rounds[index].push(await load(contender, work));
  }
  return rounds.map((results, index) => {
    const [rate, p50, p99] = ["rate", "p50", "p99"].map((name) =>
      median(results.map((result) => result[name])),
    );
    const rounded = {
      "req/s": Math.round(rate),
      "p50 ms": Number(p50.toFixed(2)),
      "p99 ms": Number(p99.toFixed(1)),
    };
    table.push({ work: work + note, server: contenders[index].name, ...rounded });
    console.error(JSON.stringify(table.at(-1)));
    return { rate, p50, p99 };
  });
}

async function ownDatabase(name) {
  await query(postgres.url, `CREATE DATABASE ${name}`);
  return withDatabaseName(postgres.url, name);
}

/** A second Hypedata to take turns with: a machine's speed drifts too much to compare before and after filling. */
async function startOnEmptyDatabase() {
  await closeDb();
  applySettings({ DATABASE_URL: await ownDatabase("unfilled") });
  const { port, stop } = await startServer();
  const { requests } = await seedWorkload();
  await closeDb();
  applySettings({ DATABASE_URL: postgres.url });
  const control = { name: "Hypedata, empty", port, requests, stop };
  await load(control, "1,000 keys");
  return control;
}

const verdicts = [];

if (parts.includes("peers")) {
  const peers = [
    await startBetterAuth(await ownDatabase("peer")),
    await startCeiling(await ownDatabase("ceiling")),
  ];
  for (const [work, times] of Object.entries({ "1,000 keys": 8, "one hot key": 12 })) {
    const [ours, peer] = await measure(work, [hypedata, ...peers]);
    verdicts.push([`${work}, rate over better-auth's`, ours.rate / peer.rate, { atLeast: times }]);
    verdicts.push([`${work}, p99 over better-auth's`, ours.p99 / peer.p99, { atMost: 0.2 }]);
  }
  const [ours, peer] = await measure("one connection", [hypedata, ...peers]);
  verdicts.push(["one connection, median over better-auth's", ours.p50 / peer.p50, { atMost: 1 }]);
  for (const { stop } of peers) stop();
}

if (parts.includes("neighbours")) {
  await measure("1,000 keys", [hypedata], ", alone");
  for (const [name, doOne] of Object.entries(await makeNeighbours(server, workspaces[0], feed))) {
    await doOne();
    let pieces = 0;
    let running = true;
    const busy = (async () => {
      for (; running; pieces++) await doOne();
    })();
    await measure("1,000 keys", [hypedata], `, beside ${name}`);
    table.at(-1).work += ` (${pieces} finished)`;
    running = false;
    await busy;
  }
}

await load(hypedata, "1,000 keys");
const [{ bytes }] = await query(
  postgres.url,
  "SELECT sum(pg_total_relation_size(relid))::float8 AS bytes FROM pg_partition_tree('request_log')",
);
const bytesPerRequest = Math.round(bytes / (await db().requestLog.count()));

if (parts.includes("large")) {
  const control = await startOnEmptyDatabase();
  await fillDatabase({ keys: Number(values.keys), requests: Number(values.requests) });
  const stored = `, with ${values.keys} keys and ${values.requests} requests stored`;
  const [large, empty] = await measure("1,000 keys", [hypedata, control], stored);
  await control.stop();
  verdicts.push(["large database, rate over the empty one's", large.rate / empty.rate, { atLeast: 0.8 }]);
}

const stored = await db().requestLog.count({ where: { endpoint: "scrape", cost: 1 } });
const { differences } = await reconcile();
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, medians of ${ROUNDS} × ${values.seconds} s`,
);
console.table(table);
console.log(`The request log took ${bytesPerRequest} bytes a request, with its indexes.`);
for (const verdict of verdicts) judge(...verdict);
judge(`Of ${acknowledged} acknowledged charges, missing or extra`, Math.abs(stored - acknowledged), {
  atMost: 0,
});
judge("Differences that reconcile found", differences.length, { atMost: 0 });
await close();
await feed.close();

if (parts.includes("release")) {
  const part = [...process.execArgv, packagePath("test/bench/admission/beside-release.ts")];
  if (spawnSync(process.execPath, part, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
