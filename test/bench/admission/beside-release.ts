// /v1/service/verify on the working tree beside the latest release: a server and a database each, on one durable Postgres.
import { parseArgs } from "node:util";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb } from "@/lib/base/db/client";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { query, withDatabaseName } from "@/test/support/postgres";
import { buildRelease } from "@/test/support/released-build";
import { startServer } from "@/test/support/server-process";
import { judge, startBenchServer } from "../bench-server";
import { admissionBackend, cpuMicroseconds } from "./cpu-time";
import { median, runLoad } from "./load";
import { seedWorkload } from "./workload";

const { values } = parseArgs({
  options: {
    commit: { type: "string" },
    rounds: { type: "string", default: "7" },
    seconds: { type: "string", default: "1.5" },
  },
});
const WORKS = { "1,000 keys": 1000, "one hot key": 1 };

const release = buildRelease(values.commit);
const { postgres, server, close } = await startBenchServer("api");

/** Runs on a database of its own, migrated by the working tree. The release calls its own SQL there. */
async function startContender(name, database, { main, budgeted } = {} as Record<string, never>) {
  const url = withDatabaseName(postgres.url, database);
  await query(postgres.url, `CREATE DATABASE ${database}`);
  await closeDb();
  applySettings({ DATABASE_URL: url });
  let running = await startServer();
  if (main) {
    await running.stop();
    running = await startServer({ main });
  }
  const { requests } = await seedWorkload({ budgeted });
  return { ...running, name, url, requests, acknowledged: 0 };
}

async function takeTurn(contender, keys, seconds) {
  const { port, pid, url, requests } = contender;
  const backend = await admissionBackend(url);
  const [nodeBefore, postgresBefore] = [cpuMicroseconds([pid]), cpuMicroseconds(backend)];
  const result = await runLoad({ port, requests: requests.slice(0, keys), connections: 64, seconds });
  contender.acknowledged += result.count;
  const node = (cpuMicroseconds([pid]) - nodeBefore) / result.count;
  return { ...result, node, postgres: (cpuMicroseconds(backend) - postgresBefore) / result.count };
}

await server.stop();
const contenders = [
  await startContender(release.commit, "released", { main: release.main }),
  await startContender("working tree", "plain"),
  await startContender("working tree, budgets and a tag", "budgeted", { budgeted: true }),
];
const TARGETS = [1.25, 1];
const table = [];
const verdicts = [];

for (const [work, keys] of Object.entries(WORKS)) {
  const turns = contenders.map(() => []);
  for (const contender of contenders) await takeTurn(contender, keys, 3);
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const [index, contender] of contenders.entries()) {
      turns[index].push(await takeTurn(contender, keys, Number(values.seconds)));
    }
  }
  for (const [index, { name }] of contenders.entries()) {
    const middle = (figure) => median(turns[index].map((turn) => turn[figure]));
    table.push({
      work,
      server: name,
      "req/s": Math.round(middle("rate")),
      "p99 ms": Number(middle("p99").toFixed(1)),
      "Node µs": Math.round(middle("node")),
      "Postgres µs": Math.round(middle("postgres")),
    });
    if (index === 0) continue;
    // Each turn is compared with the release's turn in the same round, so that the machine's drift cancels out.
    const ratio = median(turns[index].map(({ rate }, round) => rate / turns[0][round].rate));
    verdicts.push([`${work}, ${name}, rate over the release's`, ratio, { atLeast: TARGETS[index - 1] }]);
  }
}

console.table(table);
for (const verdict of verdicts) judge(...verdict);
for (const { name, url, acknowledged, stop } of contenders) {
  await Promise.all([stop(), closeDb()]);
  applySettings({ DATABASE_URL: url });
  const [{ stored }] = await query(url, "SELECT count(*)::int AS stored FROM request_log WHERE cost = 1");
  const wrong = Math.abs(stored - acknowledged) + (await reconcile()).differences.length;
  judge(`${name}, charges missing or extra and differences that reconcile found`, wrong, { atMost: 0 });
}
await close();
