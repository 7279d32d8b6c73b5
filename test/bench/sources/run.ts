import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb, db } from "@/lib/base/db/client";
import { migrate } from "@/lib/base/db/migrate";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { DEFAULT_BUDGET } from "@/lib/features/leaks/sources/npm/npm-client";
import { startFakeNpm } from "@/test/fakes/leak-sources/npm";
import { startFakePypi } from "@/test/fakes/leak-sources/pypi";
import { startFakeRubygems } from "@/test/fakes/leak-sources/rubygems";
import { makeWorkspace } from "@/test/support/fixtures";
import { startPostgres } from "@/test/support/postgres";
import { judge } from "../bench-server";
import { installClock } from "./clock";
import { createSimulation, CYCLE_MS } from "./simulation";
import { BURST, createTraffic, PER_DAY } from "./traffic";

const { values: options } = parseArgs({
  options: {
    scale: { type: "string", default: "50" },
    "burst-scale": { type: "string", default: "800" },
    /** NPM_REQUEST_BUDGET for the ordinary day. Without it, the default budget is used. */
    budget: { type: "string" },
  },
});
const SOURCES = Object.keys(PER_DAY);
const FULL_BUDGET = { ...DEFAULT_BUDGET };
/** What the operator raises NPM_REQUEST_BUDGET to after the burst, and how long it is then given. */
const CATCH_UP = { budget: 16_000, days: 4 };

const round = (value: number) => Math.round(value).toLocaleString("en-US");
const byTime = (events) => events.sort((left, right) => left.at - right.at);

function scaleDown(scale: number, budget?: number): void {
  simulation.state.scale = scale;
  DEFAULT_BUDGET.perPeriod = Math.round(FULL_BUDGET.perPeriod / scale);
  DEFAULT_BUDGET.capacity = Math.round(FULL_BUDGET.capacity / scale);
  applySettings({ NPM_REQUEST_BUDGET: budget ? String(Math.round(budget / scale)) : undefined });
}

/** From publication to revocation for each key planted since the last call. Infinity for one that is still active. */
async function minutesToRevoke() {
  const planted = traffic.planted.splice(0);
  const keys = await db().apiKey.findMany({ where: { id: { in: planted.map(({ id }) => id) } } });
  const revokedAt = new Map(keys.map((key) => [key.id, key.revokedAt?.getTime() ?? Infinity]));
  return planted
    .map(({ id, source, at }) => ({ source, minutes: (revokedAt.get(id) - at) / MINUTE_MS }))
    .sort((left, right) => left.minutes - right.minutes);
}

const percentile = (delays, share: number) => delays[Math.ceil(delays.length * share) - 1].minutes;
const missed = (delays) => delays.filter(({ minutes }) => minutes === Infinity).length;
/** Those to the registry, which are what the budget counts. */
const npmRequests = () => fakes.npm.requests.filter(({ path }) => !path.startsWith("/registry/")).length;

/** Returns the requests that npm's registry gets in a day. */
async function ordinaryDay(scale: number): Promise<number> {
  scaleDown(scale, Number(options.budget));
  const start = Date.now();
  const events = byTime(traffic.day(start, scale));
  const statuses = [];
  // One cycle more than the day, for what is published in its last minutes.
  for (let at = start; at <= start + DAY_MS + CYCLE_MS; at += CYCLE_MS)
    statuses.push(...(await simulation.cycle(at, events, SOURCES)));

  const delays = await minutesToRevoke();
  const isPoll = ({ path }) => /^\/registry\/|^\/pypi$|timeframe/.test(path);
  console.log(`\nA day, with one item in ${scale} played. Requests and CPU are multiplied back.`);
  console.table(
    SOURCES.map((source) => {
      const own = delays.filter((delay) => delay.source === source);
      const seen = statuses.filter((row) => row.source === source);
      return {
        source,
        keys: own.length,
        missed: missed(own),
        "median min": Number(percentile(own, 0.5).toFixed(1)),
        "p95 min": Number(percentile(own, 0.95).toFixed(1)),
        "requests for items": round(
          fakes[source].requests.filter((request) => !isPoll(request)).length * scale,
        ),
        ok: `${seen.filter(({ status }) => status === "ok").length} of ${seen.length} looks`,
      };
    }),
  );
  console.log(
    `CPU: ${round(simulation.state.cpuMs / MINUTE_MS)} minutes a day, with the fakes and without Postgres`,
  );
  const notOk = statuses.filter(({ status }) => status !== "ok");
  if (notOk.length > 0)
    console.log(`First not ok: ${notOk[0].source}, ${notOk[0].status}. ${notOk[0].reason}`);
  judge("keys missed", missed(delays), { atMost: 0 });
  judge("minutes to revoke, p95", percentile(delays, 0.95), { atMost: 20 });
  judge("looks at a status that was not ok", notOk.length, { atMost: 0 });
  return npmRequests() * scale;
}

async function burst(scale: number, requestsPerDay: number): Promise<void> {
  scaleDown(scale);
  // At this scale the fixed cost of a cycle would pass for hours of work. It is the budget that limits a burst.
  simulation.state.countsCpu = false;
  applySettings({ LEAK_SOURCES: "npm" });
  await db().leakBudget.deleteMany();
  const [start, requestsBefore] = [Date.now(), npmRequests()];
  const events = byTime(traffic.burst(start, scale, CATCH_UP.days));
  const during = [];
  let at = start + CYCLE_MS;
  for (; at <= start + BURST.lastsMs; at += CYCLE_MS)
    during.push(...(await simulation.cycle(at, events, ["npm"])));

  scaleDown(scale, CATCH_UP.budget);
  await db().throttle.deleteMany();
  const raisedAt = at;
  for (let isOk = false; !isOk && at < start + CATCH_UP.days * DAY_MS; at += CYCLE_MS) {
    isOk = (await simulation.cycle(at, events, ["npm"])).at(-1).status === "ok";
  }

  const delays = await minutesToRevoke();
  const cost = (npmRequests() - requestsBefore) * scale - (requestsPerDay * (at - start)) / DAY_MS;
  const sparePerDay = (FULL_BUDGET.perPeriod * DAY_MS) / CYCLE_MS - requestsPerDay;
  console.log(
    `\nA burst of ${round(BURST.changes)} changes to old packages in 18 hours, with one in ${scale} played.`,
  );
  console.log(`It cost ${round(cost)} requests. ${delays.length} keys were planted in it and beside it.`);
  console.log(
    `With NPM_REQUEST_BUDGET then raised to ${round(CATCH_UP.budget)}, npm was ok again after ${round((at - raisedAt) / HOUR_MS)} hours.`,
  );
  console.log(
    `The default budget has ${round(sparePerDay)} requests a day to spare, which would take ${sparePerDay > 0 ? `${round(cost / sparePerDay)} days` : "for ever"}.`,
  );
  judge("keys missed", missed(delays), { atMost: 0 });
  judge(
    "looks during the burst that did not say behind",
    during.filter(({ status }) => status !== "behind").length,
    { atMost: 0 },
  );
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
const postgres = await startPostgres();
const fakes = { npm: await startFakeNpm(), pypi: await startFakePypi(), rubygems: await startFakeRubygems() };
applySettings({
  DATABASE_URL: postgres.url,
  AUTH_SECRET: randomLettersAndDigits(43),
  LEAK_SOURCES: SOURCES.join(),
  WORKER_CONCURRENCY: "1",
  ...Object.assign({}, ...Object.values(fakes).map(({ settings }) => settings)),
});
await migrate();
const clock = await installClock(postgres.url);
const simulation = createSimulation(fakes, clock);
const traffic = await createTraffic(fakes, await makeWorkspace());
try {
  await burst(Number(options["burst-scale"]), await ordinaryDay(Number(options.scale)));
} finally {
  await Promise.all([
    simulation.close(),
    clock.stop(),
    closeDb(),
    ...Object.values(fakes).map((fake) => fake.close()),
  ]);
  await postgres.remove();
}
