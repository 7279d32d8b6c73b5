import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { refundCharge } from "@/lib/features/admission/refund-charge";
import { db } from "@/lib/base/db/client";
import { pruneRequestLog } from "@/lib/features/ledger/prune-request-log";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { breakDownUsage, GROUPINGS } from "@/lib/features/usage/break-down-usage";
import { compareUsage, readUsage } from "@/lib/features/usage/read-usage";
import { exportRequests } from "@/lib/features/usage/requests/export-requests";
import { useApi } from "@/test/support/api";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { makeRequest, readCsv, sumOf } from "@/test/support/usage";
import { exportUsage } from "@/lib/features/usage/export-usage";

const api = useApi();
const CREDITS = 100_000;
const QUARTER = 900_000;
// Around both of Berlin's changes of 2025.
const WINDOWS = [
  { from: "2025-03-29", to: "2025-03-31" },
  { from: "2025-10-25", to: "2025-10-27" },
];
const ZONES = ["UTC", "Asia/Kathmandu", "Europe/Berlin"];

let workspace, keys;
/** What was sent, kept apart from anything the product stores. */
const sent = [];

async function refundEvery(step) {
  const chosen = sent.filter((request, index) => index % step === 0 && request.credits > 0);
  await Promise.all(chosen.map(({ chargeId }) => refundCharge(chargeId)));
  for (const request of chosen) Object.assign(request, { refunded: request.credits, credits: 0 });
}

beforeAll(async () => {
  workspace = await makeWorkspace({ credits: CREDITS });
  keys = [
    await makeKey(workspace, { name: "Crawler" }),
    await makeKey(workspace, { name: "Reports", scopes: ["scrape"] }),
  ];
  const choices = fc.record({
    key: fc.constantFrom(...keys),
    cost: fc.constantFrom(1, 5, 25),
    scope: fc.constantFrom("scrape", "scrape", "serp"),
    domain: fc.constantFrom("example.com", "example.org"),
    outcome: fc.constantFrom("ok", "ok", "upstream_failed"),
    tag: fc.constantFrom(undefined, "acme", "nightly"),
    latencyMs: fc.integer({ min: 0, max: 30_000 }),
  });
  // One request in every quarter-hour, on its first or its last millisecond.
  const times = WINDOWS.flatMap(({ from }) =>
    Array.from(
      { length: 320 },
      (_, step) => Date.parse(from) + (step - 28) * QUARTER + (step % 3 ? 0 : QUARTER - 1),
    ),
  );
  const samples = fc.sample(choices, { seed: 6, numRuns: times.length });
  const send = async ({ key, ...fields }, index) => {
    const request = { ...fields, at: times[index], endpoint: `/v1/${fields.scope}` };
    const made = await makeRequest(key, request);
    const [credits, refunded] = { ok: [fields.cost, 0], upstream_failed: [0, fields.cost] }[made.outcome] ?? [
      0, 0,
    ];
    return {
      ...request,
      ...made,
      key_id: key.id,
      requests: 1,
      errors: made.outcome === "ok" ? 0 : 1,
      credits,
      refunded,
    };
  };
  sent.push(...(await Promise.all(samples.map(send))));
  await refundEvery(7);
  // None of these is this workspace's live usage.
  const at = Date.parse("2025-03-30T12:00Z");
  await makeRequest(await makeKey(workspace, { mode: "test" }), { at });
  await makeRequest(keys[0], { at, metered: false, cost: 0 });
  await makeRequest(await makeKey(await makeWorkspace()), { at });
});

const figures = (rows) =>
  Object.fromEntries(["requests", "credits", "errors", "refunded"].map((name) => [name, sumOf(rows, name)]));
const between = (from, to) => sent.filter(({ at }) => at >= Date.parse(from) && at < Date.parse(to));

const STAGES = {
  "before the buckets are rolled up": async () => {},
  "after they are": async () => {
    await runJob("roll-up-usage");
    expect(await db().usageBucket.count({ where: { start: { lt: new Date("2026-01-01") } } })).toBe(0);
  },
  "with refunds that came later": () => refundEvery(5),
  "once those are rolled up and the log is pruned": async () => {
    await runJob("roll-up-usage");
    const logged = await readCsv(exportRequests(workspace.owner, { kind: "usage" }));
    expect([logged.length, sumOf(logged, "cost") - sumOf(logged, "refunded")]).toEqual([
      sent.length,
      sumOf(sent, "credits"),
    ]);
    expect(await pruneRequestLog()).toBeGreaterThan(0);
  },
};

describe.each(Object.entries(STAGES))("%s", (_name, reach) => {
  beforeAll(async () => void (await reach()));

  test.each(ZONES)("chart, API and CSV give what was sent, in %s", async (tz) => {
    const localDay = new Intl.DateTimeFormat("sv", { timeZone: tz });
    for (const window of WINDOWS) {
      const inWindow = sent.filter(
        ({ at }) => localDay.format(at) >= window.from && localDay.format(at) <= window.to,
      );
      for (const interval of ["hour", "day"]) {
        const input = { ...window, interval, tz };
        const path = `/v1/usage?${new URLSearchParams(input)}`;
        const { body } = await api.get(path, workspace.adminKey);
        const csv = await readCsv((await api.get(`${path}&format=csv`, workspace.adminKey)).text);
        expect((await compareUsage(workspace.owner, input)).current).toEqual(body);
        expect(body.total).toMatchObject(figures(inWindow));
        for (const row of csv) expect(row.local_date).toBe(localDay.format(Date.parse(row.start)));
        for (const point of body.series) {
          expect(point).toMatchObject(figures(between(point.start, point.end)));
          expect(point).toMatchObject(figures(csv.filter(({ start }) => start === point.start)));
          expect(localDay.format(Date.parse(point.end) - 1)).toBe(localDay.format(Date.parse(point.start)));
        }
        for (const { id, name } of keys) {
          expect(figures(csv.filter((row) => row.key_name === name))).toEqual(
            figures(inWindow.filter((row) => row.key_id === id)),
          );
        }
      }
    }
  });

  test("the year's credits are what left the balance, and every breakdown adds up to them", async () => {
    const year = { from: "2025-01-01", to: "2025-12-31", tz: "Asia/Kathmandu" };
    const { total } = await readUsage(workspace.owner, { ...year, interval: "month" });
    expect(total).toMatchObject({ ...figures(sent), credits: CREDITS - (await balanceOf(workspace)) });
    expect(total.refunded).toBeGreaterThan(0);
    for (const by of GROUPINGS) {
      expect(figures((await breakDownUsage(workspace.owner, { ...year, by })).data)).toEqual(figures(sent));
    }
    const tagOf = ({ tag = "", outcome }) => (outcome === "insufficient_scope" ? "" : tag);
    const { data: byTag } = await breakDownUsage(workspace.owner, { ...year, by: "tag" });
    const csv = await readCsv(exportUsage(workspace.owner, { ...year, interval: "month" }));
    for (const tag of ["", "acme", "nightly"]) {
      const expected = figures(sent.filter((request) => tagOf(request) === tag));
      expect(byTag.find(({ id }) => id === tag)).toMatchObject(expected);
      expect(figures(csv.filter((row) => row.tag === tag))).toEqual(expected);
    }
    expect((await reconcile()).differences).toEqual([]);

    const timed = sent
      .filter(({ outcome }) => outcome !== "insufficient_scope")
      .map(({ latencyMs }) => latencyMs)
      .sort((a, b) => a - b);
    for (const percent of [50, 95, 99]) {
      const exact = timed[Math.ceil((timed.length * percent) / 100) - 1];
      expect(Math.abs(total[`latency_p${percent}_ms`] / exact - 1)).toBeLessThan(0.19);
    }
  });

  test("any range with any filters gives what was sent", async () => {
    const edge = fc.constantFrom(...sent.map(({ at }) => at - (at % QUARTER)));
    const filters = fc.record(
      {
        key_id: fc.constantFrom(...keys.map(({ id }) => id)),
        endpoint: fc.constantFrom("/v1/scrape", "/v1/serp"),
        outcome: fc.constantFrom("ok", "upstream_failed", "insufficient_scope"),
        domain: fc.constantFrom("example.com", "example.org"),
        tag: fc.constantFrom("acme", "nightly"),
      },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(edge, edge, filters, async (one, other, chosen) => {
      const [from, to] = [Math.min(one, other), Math.max(one, other) + QUARTER].map((time) =>
        new Date(time).toISOString(),
      );
      const expected = between(from, to)
        .map((request) =>
          request.outcome === "insufficient_scope" ? { ...request, domain: "", tag: undefined } : request,
        )
        .filter((request) => Object.entries(chosen).every(([name, value]) => request[name] === value));
      const { total } = await readUsage(workspace.owner, { from, to, interval: "month", ...chosen });
      expect(total).toMatchObject(figures(expected));
    });
    await fc.assert(property, { seed: 6, numRuns: 30 });
  });
});

test("Berlin's days of change hold 23 and 25 hours", async () => {
  const quartersOn = async (day) => {
    const { series, total } = await readUsage(workspace.owner, {
      from: day,
      to: day,
      tz: "Europe/Berlin",
      interval: "hour",
    });
    return [series.length, total.requests];
  };
  expect(await quartersOn("2025-03-30")).toEqual([23, 92]);
  expect(await quartersOn("2025-10-26")).toEqual([25, 100]);
});
