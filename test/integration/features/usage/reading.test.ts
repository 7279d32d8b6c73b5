import { expect, test } from "vitest";
import { refundCharge } from "@/lib/features/admission/refund-charge";
import { db } from "@/lib/base/db/client";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { breakDownUsage } from "@/lib/features/usage/break-down-usage";
import { countRequestsInLastHour, creditsSpentSince, readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { compareUsage, readUsage } from "@/lib/features/usage/read-usage";
import { listRequests } from "@/lib/features/usage/requests/list-requests";
import { MAX_DOMAINS_A_DAY, OTHER_DOMAINS } from "@/lib/features/usage/storage/layout";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { createProject } from "@/lib/features/workspaces/projects";
import { useApi } from "@/test/support/api";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { makeRequest, sumOf } from "@/test/support/usage";

const api = useApi();
const minutesAgo = (minutes) => Date.now() - minutes * 60_000;

test("a range that ends now holds the request of a moment ago, and empty days are zero", async () => {
  const workspace = await makeWorkspace();
  await api.verify(workspace.adminKey, { cost: 3 });
  const soon = new Date(Date.now() + 1).toISOString();
  for (const query of ["", "to=now", `to=${soon}`, `to=${soon.slice(0, 10)}`]) {
    const { body } = await api.get(`/v1/usage?${query}`, workspace.adminKey);
    expect(body.total).toMatchObject({ requests: 1, credits: 3, errors: 0, latency_p50_ms: null });
    expect(body.series.map(({ credits }) => credits)).toEqual([...Array(29).fill(0), 3]);
  }
});

test("live and test never mix, and a test key sees only test usage", async () => {
  const workspace = await makeWorkspace();
  const testKey = await makeKey(workspace, { mode: "test" });
  await Promise.all([api.verify(workspace.adminKey), api.verify(testKey.secret), api.verify(testKey.secret)]);
  const total = async (query, key) => (await api.get(`/v1/usage?${query}`, key)).body.total;
  expect(await total("", workspace.adminKey)).toMatchObject({ requests: 1, credits: 1 });
  expect(await total("mode=test", workspace.adminKey)).toMatchObject({ requests: 2, credits: 0 });
  expect(await total("mode=live", testKey.secret)).toMatchObject({ requests: 2, credits: 0 });
  expect(await total(`key_id=${testKey.id}`, workspace.adminKey)).toMatchObject({ requests: 2, credits: 0 });
});

test.each(["/v1/usage?", "/v1/usage?format=csv&", "/v1/usage/breakdown?by=key&"])(
  "%s does not find a key or project that the caller cannot see",
  async (path) => {
    const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
    const [theirs, live] = [await makeKey(other), await makeKey(workspace)];
    const testKey = await makeKey(workspace, { mode: "test" });
    const replies = [
      await api.get(`${path}key_id=${theirs.id}`, workspace.adminKey),
      await api.get(`${path}project_id=${theirs.project_id}`, workspace.adminKey),
      await api.get(`${path}key_id=${live.id}`, testKey.secret),
      await api.get(`${path}key_id=${live.id}&project_id=${live.project_id}`, workspace.adminKey),
    ];
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 200]);
  },
);

test.each([
  ["tz=Mars/Olympus", "tz"],
  ["interval=minute", "interval"],
  ["from=03/04/2025", "from"],
  ["from=2025-02-02&to=2025-02-01", "to"],
  ["from=2020-01-01&format=csv", "from"],
  ["from=9000-01-01", "from"],
  ["range=13mo&interval=15m", "interval"],
  ["endpoint=%00", "endpoint"],
  ["colour=red", "colour"],
])("%s is refused, naming %s", async (query, field) => {
  const { status, body } = await api.get(`/v1/usage?${query}`, (await makeWorkspace()).adminKey);
  expect([status, Object.keys(body.error.fields)]).toEqual([400, [field]]);
});

test("a key's name stays text in CSV, and the breakdown ranks by project", async () => {
  const workspace = await makeWorkspace();
  const project = await createProject(workspace.owner, { name: "Pricing" });
  await makeRequest(await makeKey(workspace, { name: '=SUM(1,"2")', project_id: project.id }), { cost: 9 });
  await makeRequest(await makeKey(workspace), { outcome: "pending" });
  const csv = await api.get(`/v1/usage?format=CSV&project_id=${project.id}`, workspace.adminKey);
  expect(csv.text.trim().split("\r\n").slice(1)).toEqual([
    expect.stringContaining(`,"'=SUM(1,""2"")",${project.id},Pricing,1,9,0,0`),
  ]);
  const { body } = await api.get("/v1/usage/breakdown?by=project&limit=1", workspace.adminKey);
  expect(body).toEqual({
    by: "project",
    sort: "credits",
    groups: 2,
    data: [{ id: project.id, name: "Pricing", requests: 1, credits: 9, errors: 0, refunded: 0 }],
  });
  expect((await readUsage(workspace.owner)).total).toMatchObject({ requests: 2, errors: 0 });
});

test("the readers for keys and billing see rolled-up usage", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace, { scopes: ["scrape"] });
  for (const minutes of [0, 50, 59, 61, 200, 26 * 60])
    await makeRequest(key, { at: minutesAgo(minutes), cost: 2 });
  await makeRequest(key, { at: minutesAgo(55), scope: "serp" });
  await makeRequest(key, { at: minutesAgo(50), metered: false, cost: 0 });
  expect(await rollUpUsage()).toBeGreaterThan(0);

  expect(await countRequestsInLastHour(workspace.owner, key.id)).toBe(4);
  expect(await creditsSpentSince(db(), workspace.id, new Date(minutesAgo(300)))).toBe(10);
  const traffic = await readKeyTraffic(workspace.owner, {
    keyIds: [key.id],
    mode: "live",
    stepMinutes: 60,
    steps: 24,
  });
  expect(["requests", "errors", "credits"].map((name) => sumOf(traffic[key.id], name))).toEqual([6, 1, 10]);
  const { current, previous } = await compareUsage(workspace.owner, { range: "24h", interval: "auto" });
  expect([current.total.credits, previous.total.credits]).toEqual([10, 2]);
});

test("two workers and late refunds at once lose and double nothing", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace);
  const made = await Promise.all(
    Array.from({ length: 120 }, (_, index) =>
      makeRequest(key, { at: minutesAgo(60 + index * 5), latencyMs: index * 9, cost: 2 }),
    ),
  );
  const refunding = async () => {
    for (const { chargeId } of made.slice(80).reverse()) await refundCharge(chargeId);
  };
  const reading = async () => {
    for (let round = 0; round < 15; round++)
      expect((await readUsage(workspace.owner)).total.requests).toBe(120);
  };
  await Promise.all([rollUpUsage({ batchRows: 9 }), rollUpUsage({ batchRows: 7 }), refunding(), reading()]);
  expect((await readUsage(workspace.owner)).total).toMatchObject({
    requests: 120,
    credits: 160,
    refunded: 80,
  });
  expect((await reconcile()).differences).toEqual([]);
});

test("domains past a day's limit are summed as one, refunded there, and still found in the log", async () => {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace);
  const at = minutesAgo(120);
  await Promise.all(
    Array.from({ length: MAX_DOMAINS_A_DAY }, (_, index) =>
      makeRequest(key, { at, domain: `site${index}.example` }),
    ),
  );
  await rollUpUsage();
  const late = await makeRequest(key, { at, domain: "late.example", cost: 7 });
  await Promise.all([
    makeRequest(key, { at, domain: "later.example", cost: 9 }),
    makeRequest(key, { at, domain: "site3.example", cost: 4 }),
  ]);
  await rollUpUsage();
  await refundCharge(late.chargeId);
  await rollUpUsage();
  expect(await breakDownUsage(workspace.owner, { by: "domain", limit: 2 })).toMatchObject({
    groups: MAX_DOMAINS_A_DAY + 1,
    data: [
      { id: OTHER_DOMAINS, requests: 2, credits: 9, refunded: 7 },
      { id: "site3.example", requests: 2, credits: 5 },
    ],
  });
  expect((await listRequests(workspace.owner, { domain: "LATE.example" })).data).toMatchObject([
    { trace_id: late.traceId },
  ]);
});
