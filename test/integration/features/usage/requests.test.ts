import { beforeAll, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { readUsage } from "@/lib/features/usage/read-usage";
import { exportRequests } from "@/lib/features/usage/requests/export-requests";
import { getRequest } from "@/lib/features/usage/requests/get-request";
import { listRequests } from "@/lib/features/usage/requests/list-requests";
import { MAX_SCANNED_ROWS } from "@/lib/features/usage/requests/scan-log";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { makeRequest, readCsv } from "@/test/support/usage";

const hoursAgo = (hours) => Date.now() - hours * 3_600_000;
let workspace, crawler, old, made;

beforeAll(async () => {
  workspace = await makeWorkspace();
  crawler = await makeKey(workspace, { name: "Crawler" });
  old = await makeKey(workspace, { name: "Old importer" });
  await revokeKey(workspace.owner, old.id);
  made = {
    running: await makeRequest(crawler, { at: hoursAgo(1), outcome: "pending", domain: "slow.example" }),
    managing: await makeRequest(crawler, {
      at: hoursAgo(2),
      metered: false,
      cost: 0,
      endpoint: "GET /v1/keys",
    }),
    refused: await makeRequest(old, { at: hoursAgo(5), ip: "2001:db8::9" }),
    failed: await makeRequest(crawler, { at: hoursAgo(30), outcome: "upstream_timeout", cost: 5 }),
    sale: await makeRequest(crawler, { at: hoursAgo(60), target: "https://example.com/100%_Sale" }),
  };
  await makeRequest(await makeKey(workspace, { mode: "test" }));
  await rollUpUsage();
});

const namesOf = (rows) =>
  rows.map(({ trace_id }) => Object.keys(made).find((name) => made[name].traceId === trace_id));

test("each filter finds its requests, newest first, on the page and in the export", async () => {
  for (const [filters, expected] of [
    [{}, ["running", "managing", "refused", "failed", "sale"]],
    [{ outcome: "error" }, ["refused", "failed"]],
    [{ outcome: "Revoked", key_id: old.id }, ["refused"]],
    [{ kind: "management" }, ["managing"]],
    [
      { kind: "usage", project_id: crawler.project_id, to: new Date(hoursAgo(4)).toISOString() },
      ["refused", "failed", "sale"],
    ],
    [
      { endpoint: "/v1/scrape", from: new Date(hoursAgo(30.01)).toISOString() },
      ["running", "refused", "failed"],
    ],
    [{ domain: "slow.example" }, ["running"]],
    [{ q: "%_sALE" }, ["sale"]],
    [{ q: "importer" }, ["refused"]],
    [{ q: old.id }, ["refused"]],
    [{ q: "2001:DB8:0::9" }, ["refused"]],
    [{ q: made.failed.traceId.toUpperCase(), outcome: "ok" }, ["failed"]],
    [{ q: made.sale.chargeId }, ["sale"]],
    [{ q: "' OR true --" }, []],
  ]) {
    expect([filters, namesOf((await listRequests(workspace.owner, filters)).data)]).toEqual([
      filters,
      expected,
    ]);
    expect(namesOf(await readCsv(exportRequests(workspace.owner, filters)))).toEqual(expected);
  }
});

test("a request shows its status, cost and refund", async () => {
  const expected = {
    key_name: "Crawler",
    status: 504,
    outcome: "upstream_timeout",
    cost: 5,
    refunded: 5,
    latency_ms: 100,
    ip: "203.0.113.7",
  };
  const request = await getRequest(workspace.owner, made.failed.traceId);
  expect(request).toMatchObject(expected);
  expect((await listRequests(workspace.owner, { outcome: "upstream_timeout" })).data).toEqual([request]);
});

test("another workspace finds nothing by key, project or trace id", async () => {
  const { owner } = await makeWorkspace();
  await makeRequest(await makeKey({ owner }), { at: hoursAgo(70) });
  for (const filters of [
    { key_id: crawler.id },
    { project_id: crawler.project_id },
    { q: made.sale.traceId },
    { q: "Crawler" },
  ]) {
    expect(await listRequests(owner, filters)).toEqual({
      data: [],
      next_cursor: null,
      searched_back_to: null,
    });
    expect(await readCsv(exportRequests(owner, filters))).toEqual([]);
  }
  expect((await readUsage(owner, { key_id: crawler.id })).total.requests).toBe(0);
});

test("pages miss and repeat nothing among requests of the same millisecond", async () => {
  const busy = await makeWorkspace();
  const key = await makeKey(busy);
  const at = hoursAgo(1);
  const all = await Promise.all(
    Array.from({ length: 12 }, (_, index) => makeRequest(key, { at: at - (index % 2) * 7_200_000 })),
  );
  for (const filters of [{}, { key_id: key.id }]) {
    const seen = [];
    let cursor;
    do {
      const page = await listRequests(busy.owner, { ...filters, limit: 5, cursor });
      seen.push(...page.data.map(({ trace_id }) => trace_id));
      cursor = page.next_cursor;
    } while (cursor);
    expect(seen).toEqual(
      all
        .map(({ traceId }) => traceId)
        .sort()
        .reverse(),
    );
  }
});

test("a search says where it stopped and goes on from there, while a filter goes straight to its rows", async () => {
  const busy = await makeWorkspace();
  const key = await makeKey(busy);
  const needle = await makeRequest(key, {
    at: hoursAgo(3),
    target: "https://example.com/needle",
    outcome: "upstream_failed",
  });
  await db().$executeRaw`
    INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, plan_cost, domain)
    SELECT lpad(n::text, 32, '0'), now() - n * interval '1 millisecond', ${busy.id}, 'live', ${key.id}, 'scrape', '/v1/scrape', true, 'ok', 0, 0, ''
    FROM generate_series(1, ${MAX_SCANNED_ROWS + 10}::int) n`;
  const first = await listRequests(busy.owner, { q: "needle" });
  expect(first).toEqual({ data: [], next_cursor: expect.any(String), searched_back_to: expect.any(String) });
  const found = { data: [{ trace_id: needle.traceId }], next_cursor: null, searched_back_to: null };
  expect(await listRequests(busy.owner, { q: "needle", cursor: first.next_cursor })).toMatchObject(found);
  expect(await listRequests(busy.owner, { outcome: "error" })).toMatchObject(found);
  expect(await readCsv(exportRequests(busy.owner, { q: "needle" }))).toMatchObject(found.data);

  const { data } = await listRequests(busy.owner, { limit: 1 });
  const from = new Date(Date.parse(data[0].created_at) - 2499).toISOString();
  const exported = await readCsv(exportRequests(busy.owner, { from }));
  expect([exported.length, new Set(exported.map(({ trace_id }) => trace_id)).size]).toEqual([2500, 2500]);
});
