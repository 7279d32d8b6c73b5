// Switches over and kills the primary of a Patroni cluster under load. See docs/contributing/testing.md.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { startServer } from "@/test/support/server-process";
import { createWorkspace, startLoad } from "./support/load";
import { assertJobsRun, assertNothingLost } from "./support/nothing-lost";
import { startPatroniCluster } from "./support/patroni-cluster";
import { waitUntil } from "./support/wait-until";

const ROUNDS = Number(process.env.FAILOVER_ROUNDS ?? 10);
const RECOVERY_LIMIT_MS = 5000;
const CALM_MS = 1500;

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
const cluster = await startPatroniCluster();
const settings = {
  DATABASE_URL: cluster.url,
  AUTH_SECRET: randomLettersAndDigits(43),
  SERVICE_TOKEN,
  EGRESS_ALLOW: "127.0.0.1",
};
const adminKey = await createWorkspace(settings);
const servers = await Promise.all(["api", "api", "worker"].map((role) => startServer({ role, settings })));
const urls = servers.slice(0, 2).map(({ url }) => url);
const load = await startLoad(urls, adminKey);
const { replies } = load.told;

/** When the last request had failed and every server had answered one that was sent after the promotion. */
function serviceReturnedAt(promotedAt) {
  const since = replies.filter(({ endedAt }) => endedAt >= promotedAt);
  const firstAnswers = urls.map(
    (url) =>
      since.find((reply) => reply.url === url && !reply.failed && reply.startedAt >= promotedAt)?.endedAt ??
      Infinity,
  );
  return Math.max(promotedAt, ...firstAnswers, since.findLast(({ failed }) => failed)?.endedAt ?? 0);
}

const results = [];

async function rehearse(fault, cause, repair?) {
  const roles = await cluster.whenHealthy();
  const startedAt = Date.now();
  const caused = cause(roles);
  const { name, at } = await waitUntil("a promotion", () =>
    cluster.promotions.find(({ at }) => at >= startedAt),
  );
  await waitUntil("service to return", () => Date.now() - serviceReturnedAt(at) > CALM_MS);
  await caused;
  repair?.(roles.primary);
  // Requests that fail while the old primary rejoins count against this round too.
  await cluster.whenHealthy();
  const result = { fault, toPromotion: at - startedAt, toService: serviceReturnedAt(at) - at };
  results.push(result);
  console.log(
    `${fault}: ${name} was promoted after ${result.toPromotion} ms, and service returned ${result.toService} ms later.`,
  );
}

await sleep(CALM_MS);
for (let round = 0; round < ROUNDS; round++) {
  await rehearse("Switchover", cluster.switchOver);
  if (round % 2 === 0)
    await rehearse("Machine killed", ({ primary }) => cluster.killMachine(primary), cluster.boot);
  else await rehearse("Postgres killed", ({ primary }) => cluster.killPostgres(primary));
}
await load.stop();

console.log(await assertNothingLost(settings, load.told));
await assertJobsRun(urls[0], adminKey);
const failures = replies.filter(({ failed }) => failed);
assert.deepEqual([...new Set(failures.map(({ status }) => status))], [503], "A failure was not a 503.");
for (const server of servers) {
  assert.equal((await fetch(`${server.url}/readyz`)).status, 200);
  assert.doesNotMatch(server.output(), /restarting it/, "A process was restarted.");
}
const slowest = Math.max(...results.map(({ toService }) => toService));
assert(slowest <= RECOVERY_LIMIT_MS, `Service once took ${slowest} ms to return.`);
console.log(
  `Passed: ${ROUNDS} switchovers and ${ROUNDS} kills with no restart. ${failures.length} requests got 503, and service ` +
    `returned at most ${slowest} ms after a promotion.`,
);
await Promise.all(servers.map((server) => server.stop()));
process.exit(0);
