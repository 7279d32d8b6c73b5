import { describe, expect, test } from "vitest";
import { resultSchema } from "@/lib/features/batches/batch-view";
import { getJob } from "@/lib/features/batches/manage-jobs";
import { tidyBatches } from "@/lib/features/batches/tidy-batches";
import { db } from "@/lib/base/db/client";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { answer } from "@/test/fakes/target-site";
import { seededRandom } from "@/test/support/faults/traffic";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { useScraping } from "@/test/support/scraping";
import { openStream } from "@/test/support/streams";

const scraping = useScraping();
const open = (options, key = scraping.workspace.adminKey) => openStream(scraping.api.url, key, options);
const numbered = (url, count) => Array.from({ length: count }, (_, n) => `${url}?n=${n}`);
const hangingUrl = () => scraping.site.page(() => {});
const named = (events, name) => events.filter(({ event }) => event === name).map(({ data }) => data);

test("pages, errors, progress and the end; only pages are paid for", async () => {
  const good = scraping.site.page("<h1>Zürich\0</h1>");
  const urls = [...numbered(good, 110), scraping.site.page(answer(404)), scraping.forbidden.page("secret")];
  const stream = await open({
    body: { urls: [...urls, { url: good, extract: { title: { selector: "h1" } } }], concurrency: 20 },
  });
  const events = await stream.read();

  const results = stream.results();
  expect(results.map(({ id }) => Number(id))).toEqual(Array.from({ length: 113 }, (_, n) => n + 1));
  for (const { event, data } of results) expect(resultSchema.parse(data).type).toBe(event);
  expect(named(events, "error").toSorted((a, b) => a.index - b.index)).toMatchObject([
    { url: urls[110], code: "upstream_failed", http_status: 404 },
    { url: urls[111], code: "aup_violation" },
  ]);
  expect(named(events, "page").filter(({ data }) => data)).toMatchObject([
    { index: 112, html: "<h1>Zürich\0</h1>" },
  ]);
  expect(events.map(({ id, event }) => (id ? "r" : event[0])).join("")).not.toMatch(/r{51}/);
  expect(events.at(-1)).toMatchObject({
    event: "end",
    data: {
      status: "completed",
      done: 111,
      errored: 2,
      queued: 0,
      total: 113,
      credits_used: 111,
      job_id: stream.id,
    },
  });
  expect([await scraping.spent(), scraping.forbidden.connections()]).toEqual([111, 0]);
});

test("cut at random points, it delivers and charges each URL exactly once", async () => {
  const random = seededRandom(7);
  const url = scraping.site.page((...visit) => setTimeout(answer(200, "page"), random(30), ...visit));
  const received = [];
  let stream = await open({ body: { urls: numbered(url, 300), concurrency: 8 } });
  for (;;) {
    const events = await stream.readResults(1 + random(40));
    received.push(...stream.results());
    if (events.at(-1)?.event === "end") break;
    stream.cut();
    stream = await open({ resume: stream.id, lastEventId: received.at(-1)?.id });
  }
  expect(received.map(({ data }) => data.url).sort()).toEqual(numbered(url, 300).sort());
  await expect.poll(scraping.spent).toBe(300);
  expect((await reconcile()).differences).toEqual([]);
});

test("no more run at once than the concurrency, and what was paid ahead is refunded at a hang-up", async () => {
  const url = hangingUrl();
  const stream = await open({ body: { urls: numbered(url, 30), concurrency: 8 } });
  await expect.poll(async () => [await scraping.spent(), scraping.site.visits(url)]).toEqual([10, 8]);
  stream.cut();
  await expect.poll(scraping.spent).toBe(0);
  expect(scraping.site.visits(url)).toBe(8);
});

test("a stalled reader stops the spending, which goes on when it reads again", async () => {
  const url = scraping.site.page("x".repeat(500_000));
  const stream = await open({ body: { urls: numbered(url, 90), concurrency: 2 } });
  const readings = [];
  const steady = async () => {
    readings.push(await scraping.spent());
    return readings.length > 10 && readings.at(-1) > 0 && readings.at(-1) === readings.at(-10);
  };
  await expect.poll(steady, { interval: 100 }).toBe(true);
  expect(readings.at(-1)).toBeLessThan(60);
  await stream.read();
  expect([stream.results().length, await scraping.spent()]).toEqual([90, 90]);
});

test.each([
  ["revoked", (owner, id) => revokeKey(owner, id)],
  ["disabled", (owner, id) => updateKey(owner, id, { disabled: true })],
  ["expired", (_, id) => db().apiKey.update({ where: { id }, data: { expiresAt: new Date() } })],
])("a key that is %s closes a waiting stream, and the fetch in flight is refunded", async (code, end) => {
  const key = await makeKey(scraping.workspace);
  const stream = await open({ body: { urls: [hangingUrl()] } }, key.secret);
  await expect.poll(scraping.spent).toBe(1);
  await end(scraping.workspace.owner, key.id);
  expect((await stream.read()).at(-1)).toMatchObject({ event: "auth_revoked", data: { code } });
  expect(await scraping.spent()).toBe(0);
  expect(await getJob(scraping.workspace.owner, stream.id)).toMatchObject({
    status: "stopped",
    stop_reason: code,
  });
});

test("running out of credits is warned of, and ends the stream cleanly", async () => {
  const workspace = await makeWorkspace({ credits: 7 });
  const body = { urls: numbered(scraping.site.page("page"), 20), concurrency: 3 };
  const events = await (await open({ body }, workspace.adminKey)).read();
  expect(named(events, "warning")).toMatchObject([
    { code: "low_credits", balance: expect.any(Number) },
    { code: "workspace_balance" },
  ]);
  expect(events.at(-1).data).toMatchObject({
    status: "stopped",
    stop_reason: "workspace_balance",
    done: 7,
    queued: 13,
  });
  expect(await balanceOf(workspace)).toBe(0);
  expect((await open({ body }, workspace.adminKey)).error.code).toBe("workspace_balance");
});

test("the plan limits open streams, also on resuming, and a closed one frees its place", async () => {
  const { adminKey, owner } = await makeWorkspace({ plan: "free" });
  const body = { urls: [hangingUrl()] };
  const streams = await Promise.all([1, 2, 3, 4].map(() => open({ body }, adminKey)));
  expect(streams.map(({ status }) => status).sort()).toEqual([200, 200, 429, 429]);

  const [first, second] = streams.filter(({ status }) => status === 200);
  first.cut();
  await expect.poll(() => getJob(owner, first.id)).toMatchObject({ status: "paused" });
  const third = await open({ body }, adminKey);
  expect([third.status, (await open({ resume: first.id }, adminKey)).status]).toEqual([200, 429]);
  for (const stream of [second, third]) stream.cut();
});

test("a test key streams fixtures, at no cost and with no network call", async () => {
  const { secret } = await makeKey(scraping.workspace, { mode: "test" });
  const url = scraping.site.page("real");
  const events = await (
    await open({ body: { urls: [url, "https://fixtures.hypedata.io/403"] } }, secret)
  ).read();
  expect(events.at(-1).data).toMatchObject({ done: 1, errored: 1, credits_used: 0 });
  expect([scraping.site.visits(url), await scraping.spent()]).toEqual([0, 0]);
});

test("a repeated request with the same Idempotency-Key gets the same stream", async () => {
  const options = {
    body: { urls: numbered(scraping.site.page("page"), 3) },
    headers: { "idempotency-key": "k" },
  };
  const first = await open(options);
  await first.read();
  const second = await open(options);
  await second.read();
  expect([second.id, second.results(), await scraping.spent()]).toEqual([first.id, first.results(), 3]);
});

describe("resuming", () => {
  async function dropped() {
    const stream = await open({ body: { urls: [scraping.site.page("page"), hangingUrl()] } });
    await stream.readResults(1);
    stream.cut();
    await expect.poll(() => getJob(scraping.workspace.owner, stream.id)).toMatchObject({ status: "paused" });
    return stream;
  }

  test("is refused to another workspace or mode, and from a result that does not exist", async () => {
    const { id } = await dropped();
    const outsiders = [
      (await makeWorkspace()).adminKey,
      (await makeKey(scraping.workspace, { mode: "test" })).secret,
    ];
    for (const key of outsiders) expect((await open({ resume: id }, key)).status).toBe(404);
    for (const lastEventId of ["2", "-1", "x"])
      expect((await open({ resume: id, lastEventId })).status).toBe(400);
  });

  test("after 15 minutes points to the jobs API, which has the results", async () => {
    const { id } = await dropped();
    await db().batch.update({ where: { id }, data: { heldUntil: new Date(Date.now() - 16 * 60_000) } });
    expect((await open({ resume: id })).error).toMatchObject({ code: "not_found", job_id: id });
    await tidyBatches();
    expect(await getJob(scraping.workspace.owner, id)).toMatchObject({
      status: "stopped",
      stop_reason: "abandoned",
    });
    expect(
      (await scraping.api.get(`/v1/jobs/${id}/results`, scraping.workspace.adminKey)).body.data,
    ).toMatchObject([{ html: "page" }]);
  });

  test("ends six hours after the stream began", async () => {
    const { id } = await dropped();
    await db().batch.update({ where: { id }, data: { createdAt: new Date(Date.now() - 6 * 3_600_000) } });
    const events = await (await open({ resume: id, lastEventId: "1" })).read();
    expect(events.at(-1).data).toMatchObject({ status: "stopped", stop_reason: "time_limit" });
  });
});

test.each([
  [{ urls: [] }, 400, /^urls: /],
  [{ urls: ["https://example.com", "example.com"] }, 400, /^urls\.1: /],
  [{ urls: [{ url: "https://example.com", rendr: true }] }, 400, /^urls\.0\.rendr: /],
  [{ urls: ["https://example.com"], concurrency: 101 }, 400, /^concurrency: /],
  [{ urls: Array(10_001).fill("https://example.com") }, 413, /10,000/],
  [{ urls: ["https://example.com"], proxy_type: "mobile" }, 501, /mobile/],
])("a bad request (%#) is refused before anything is stored", async (body, status, message) => {
  expect(await open({ body })).toMatchObject({ status, error: { message: expect.stringMatching(message) } });
  expect(await db().batch.count({ where: { workspaceId: scraping.workspace.id } })).toBe(0);
});
