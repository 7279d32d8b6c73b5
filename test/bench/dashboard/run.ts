// Renders the dashboard's pages through a real server, for one large workspace, at two sizes of request log.
import { readdirSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { startSession } from "@/lib/features/accounts/sessions";
import { db } from "@/lib/base/db/client";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { judge, residentMegabytes, startBenchServer } from "../bench-server";
import { measureInBrowser } from "./in-browser";
import { addTraffic, LOGGED_DAYS, seedWorkspace, settleDatabase } from "./seed";

const DEFAULTS = {
  keys: 1000,
  days: 365,
  "dense-days": 60,
  small: 1_000_000,
  large: 10_000_000,
  renders: 40,
  "export-rows": 400_000,
  loads: 5,
};
// For a quick trial, BENCH_REQUESTS sets the larger size, and the smaller one to a tenth of it.
if (process.env.BENCH_REQUESTS) {
  DEFAULTS.large = Number(process.env.BENCH_REQUESTS);
  DEFAULTS.small = Math.ceil(DEFAULTS.large / 10);
}
const { values } = parseArgs({
  options: Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, value]) => [
      name,
      { type: "string", default: String(value) } as const,
    ]),
  ),
});
const size = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));
const WARM_UPS = 5;

const { server, close } = await startBenchServer("web");
const workspace = await seedWorkspace(size.keys);
const { token } = await startSession(workspace.owner.userId, { ip: null, userAgent: null });
// The slowest kind of time zone: at UTC+05:45, none of its days or hours lines up with the stored daily or hourly totals.
const TIME_ZONE = "Asia/Kathmandu";
const headers = { cookie: `hd_session=${token}; hd_tz=${TIME_ZONE}` };

/** Each page, and text that shows it was drawn with the seeded data. */
const PAGES = {
  Overview: ["/", "Program "],
  Keys: ["/keys", "Program "],
  Usage: ["/usage", "Target failed"],
  "Usage, 13 months": ["/usage?range=13mo", "Target failed"],
  "Usage, a busy key by domain": [`/usage?key_id=${workspace.keyIds[0]}&by=domain`, "Target failed"],
  Requests: ["/requests", "/products/"],
  "Requests, a rare error": ["/requests?outcome=aup_violation", "/products/"],
  "Requests, text that none has": [
    "/requests?q=nowhere-to-be-found",
    "Search further back|No live request matches",
  ],
};

async function render(path, expected) {
  const startedAt = performance.now();
  const response = await fetch(server.url + path, { headers, redirect: "error" });
  const html = await response.text();
  const took = performance.now() - startedAt;
  if (!response.ok || !new RegExp(expected).test(html))
    throw new Error(`${path} was not drawn:\n${server.output()}`);
  return took;
}

async function measurePages(loggedRequests) {
  await settleDatabase();
  const [logged, rollups] = await Promise.all([db().requestLog.count(), db().usageRollup.count()]);
  if (logged !== loggedRequests) throw new Error(`${logged} requests are logged, not ${loggedRequests}.`);
  if ((await reconcile()).differences.length > 0) throw new Error("The seeded history does not reconcile.");
  const figures = {};
  for (const [name, [path, expected]] of Object.entries(PAGES)) {
    const times = [];
    for (let round = 0; round < WARM_UPS + size.renders; round++) times.push(await render(path, expected));
    const sorted = times.slice(WARM_UPS).sort((a, b) => a - b);
    const at = (share) => Math.round(sorted[Math.ceil(sorted.length * share) - 1]);
    figures[name] = { p50_ms: at(0.5), p95_ms: at(0.95) };
  }
  console.log(
    `${logged} logged requests, ${rollups} rollup rows, ${Math.round(process.uptime())} s into the run`,
  );
  console.table(figures);
  return figures;
}

function processesUnder(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g) ?? [],
  );
  return [pid, ...children.flatMap(processesUnder)];
}

/** The server's peak memory in each quarter of the export's first `wanted` rows. */
async function measureExport(wanted) {
  const pids = processesUnder(server.pid);
  const peaks = [0, 0, 0, 0];
  const startedAt = performance.now();
  let rows = 0;
  for await (const chunk of (await fetch(`${server.url}/requests/export`, { headers })).body) {
    const quarter = Math.floor((4 * rows) / wanted);
    peaks[quarter] = Math.max(
      peaks[quarter],
      Math.round(pids.reduce((sum, pid) => sum + residentMegabytes(pid), 0)),
    );
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) rows++;
    if (rows >= wanted) break;
  }
  if (rows < wanted) throw new Error(`The export ended after ${rows} rows.`);
  console.log(
    `Export: ${rows} rows, ${Math.round((1000 * rows) / (performance.now() - startedAt))} a second; peak MB by quarter: ${peaks.join(", ")}`,
  );
  return peaks;
}

try {
  if (size.days > LOGGED_DAYS) {
    const requests = Math.round((size.small * (size.days - LOGGED_DAYS)) / LOGGED_DAYS);
    await addTraffic(workspace, {
      fromDay: LOGGED_DAYS,
      toDay: size.days,
      denseDays: size["dense-days"],
      requests,
      pass: 0,
    });
  }
  await addTraffic(workspace, { requests: size.small, pass: 0 });
  const small = await measurePages(size.small);
  await addTraffic(workspace, { requests: size.large - size.small, pass: 1 });
  const large = await measurePages(size.large);
  const peaks = await measureExport(Math.min(size["export-rows"], size.large));

  for (const name of Object.keys(PAGES)) {
    judge(`${name}: p95 in ms`, Math.max(small[name].p95_ms, large[name].p95_ms), {
      atMost: /^(Overview|Usage)/.test(name) ? 120 : 200,
    });
    judge(`${name}: p95 at the larger size over the smaller`, large[name].p95_ms / small[name].p95_ms, {
      atMost: 1.5,
    });
  }
  judge("Export: peak memory in the last quarter over the first", peaks[3] / peaks[0], { atMost: 1.25 });
  await measureInBrowser({
    url: server.url,
    token,
    timeZone: TIME_ZONE,
    keyId: workspace.keyIds[0],
    loads: size.loads,
  });
} finally {
  await close();
}
