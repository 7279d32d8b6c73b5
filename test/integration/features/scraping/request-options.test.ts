import { randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { scrapeReply } from "@/lib/features/scraping/replies";
import { answer, inTurn, redirectTo } from "../../../fakes/target-site";
import { makeKey } from "../../../support/fixtures";
import { drainQueue } from "../../../support/jobs";
import { useScraping } from "../../../support/scraping";
import { openStream } from "../../../support/streams";

const t = useScraping();
const echo = async (request, response) =>
  response.end(JSON.stringify({ method: request.method, ...request.headers, body: await text(request) }));
const received = async (options) => JSON.parse((await t.scrape(options)).body.html);
const byName = (url) => url.replace("127.0.0.1", "localhost");
const stream = async (body, key = t.workspace.adminKey) => {
  const open = await openStream(t.api.url, key, { body });
  await open.read();
  return open
    .results()
    .map(({ data }) => data)
    .sort((left, right) => left.index - right.index);
};

describe("headers", () => {
  const headers = { Authorization: "Token abc", Cookie: "a=1", "User-Agent": "Mine", "X-City": "Łódź" };

  test("reach the target in place of ours, also after a redirect on its own host", async () => {
    const got = await received({
      url: t.site.page(redirectTo(t.site.page(echo))),
      headers: { ...headers, "Accept-Encoding": "zstd" },
    });
    expect(got).toMatchObject({
      authorization: "Token abc",
      cookie: "a=1",
      "user-agent": "Mine",
      "accept-encoding": "gzip, deflate, br",
    });
    expect(Buffer.from(got["x-city"], "latin1").toString()).toBe("Łódź");
  });

  test("that are credentials never follow a redirect to another host", async () => {
    const got = await received({ url: t.site.page(redirectTo(byName(t.site.page(echo)))), headers });
    expect([got.authorization, got.cookie, got["user-agent"]]).toEqual([undefined, undefined, "Mine"]);
  });
});

describe("a POST", () => {
  test.each([
    [{ body: { q: "é" } }, '{"q":"é"}', "application/json"],
    [{ body: "q=1&r=2" }, "q=1&r=2", "application/x-www-form-urlencoded"],
    [{ body: "<a/>", headers: { "Content-Type": "text/xml" } }, "<a/>", "text/xml"],
  ])("sends %j", async (options, body, type) => {
    expect(await received({ url: t.site.page(echo), method: "post", ...options })).toMatchObject({
      method: "POST",
      body,
      "content-type": type,
    });
  });

  test.each([
    [303, "GET", ""],
    [307, "POST", "a=1"],
  ])("follows a %i with %s", async (status, method, body) => {
    const url = t.site.page(redirectTo(t.site.page(echo), status));
    expect(await received({ url, method: "POST", body: "a=1" })).toMatchObject({ method, body });
  });

  test("is repeated, by us or by a client, only when retry asks", async () => {
    const url = t.site.page(inTurn(answer(503), answer(503), echo));
    expect((await t.scrape({ url, method: "POST" })).body.error).toMatchObject({
      http_status: 503,
      retryable: false,
    });
    expect(await received({ url, method: "POST", body: "a=1", retry: { max: 1 } })).toMatchObject({
      body: "a=1",
    });
    expect(t.site.visits(url)).toBe(3);
  });

  test("in flight when its stream drops is reported on resuming, not sent again", async () => {
    const url = t.site.page(() => undefined);
    const first = await openStream(t.api.url, t.workspace.adminKey, {
      body: { urls: [url], method: "POST" },
    });
    await expect.poll(() => t.site.visits(url)).toBe(1);
    first.cut();
    await expect
      .poll(async () => (await db().batch.findUnique({ where: { id: first.id } })).holderId)
      .toBeNull();
    const resumed = await openStream(t.api.url, t.workspace.adminKey, { resume: first.id, body: {} });
    await resumed.read();
    expect(resumed.results().map(({ data }) => data)).toMatchObject([
      { code: "unavailable", retryable: false },
    ]);
    expect([t.site.visits(url), await t.spent()]).toEqual([1, 0]);
  });
});

test("an accepted status is a page, with its headers, and any other still fails", async () => {
  const missing = t.site.page((_, response) =>
    response.writeHead(404, { "set-cookie": ["a=1", "b=2"], "X-A": ["1", "2"] }).end("<h1>Gone</h1>"),
  );
  const options = { accept_status: [302, 403, 404], extract: { title: "h1" } };
  expect((await t.scrape({ url: missing, ...options })).body).toMatchObject({
    http_status: 404,
    data: { title: "Gone" },
    meta: { response_headers: { "set-cookie": "a=1\nb=2", "x-a": "1, 2" } },
  });
  expect(
    (await t.scrape({ url: t.site.page(answer(403, "<h1>Access denied</h1>")), ...options })).body
      .http_status,
  ).toBe(403);
  expect(
    (await t.scrape({ url: t.site.page(redirectTo(missing)), ...options })).body.meta.response_headers
      .location,
  ).toBe(missing);
  expect((await t.scrape({ url: t.site.page(answer(410)), ...options })).status).toBe(502);
  expect(await t.spent()).toBe(3);
});

test("formats replace the HTML, and lists can be given in a query", async () => {
  const query = new URLSearchParams({
    url: t.site.page(answer(404, "<h1>Hi</h1>")),
    formats: "Markdown, text",
    accept_status: "404",
    headers: '{"X-A":"1"}',
  });
  const { body } = await t.api.get(`/v1/scrape?${query}`, t.workspace.adminKey);
  expect(scrapeReply.parse(body)).toEqual(body);
  expect([body.html, body.markdown, body.text]).toEqual([undefined, "# Hi", "Hi"]);
});

test("a JSON reply is read by JSONPath, and a CSS selector there is refused and refunded", async () => {
  const url = t.site.page(answer(200, '{"items": [{"price": 9}]}', { "content-type": "application/json" }));
  expect((await t.scrape({ url, extract: { price: ".price" } })).body.error.fields).toEqual({
    "extract.price": expect.stringContaining("JSONPath"),
  });
  expect([
    (await t.scrape({ url, extract: { price: "$.items[0].price" } })).body.data,
    await t.spent(),
  ]).toEqual([{ price: 9 }, 1]);
});

test.each([
  [{ headers: { Host: "private-value" } }, "headers.Host"],
  [{ headers: { "transfer-encoding": "private-value" } }, "headers.transfer-encoding"],
  [{ headers: { A: "private-value\r\nB: 1" } }, "headers.A"],
  [{ headers: { A: "private-value", a: "2" } }, "headers.a"],
  [{ headers: { "Cookie: private-value": "" } }, "headers"],
  [{ headers: { A: "private-value".repeat(3000) } }, "headers"],
  [{ method: "PUT" }, "method"],
  [{ body: "private-value" }, "body"],
  [{ method: "POST", render: true }, "method"],
  [{ accept_status: [302], render: true }, "accept_status"],
  [{ accept_status: 404 }, "accept_status"],
  [{ formats: ["pdf"] }, "formats.0"],
  [{ extract: { a: "$.a[" } }, "extract.a"],
])("a bad option is refused by name, without repeating a value (%#)", async (options, field) => {
  const { error } = (await t.scrape({ url: t.site.origin, ...options })).body;
  expect(Object.keys(error.fields)).toEqual([field]);
  expect(error.message).not.toContain("private-value");
});

test("a test key takes every option", async () => {
  const { secret } = await makeKey(t.workspace, { mode: "test" });
  const options = {
    method: "POST",
    body: {},
    headers: { A: "1" },
    accept_status: [404],
    formats: ["text"],
    extract: { price: "$.offers.price" },
  };
  const { body } = await t.scrape({ url: "https://fixtures.hypedata.io/404", ...options }, secret);
  expect(body).toMatchObject({
    http_status: 404,
    text: expect.stringContaining("Lamp"),
    data: { price: "49.99" },
  });
});

test("a stream takes the options, and its errors give their reason", async () => {
  const urls = [
    t.site.page(echo),
    { url: t.site.page(answer(404, "<b>No</b>")), accept_status: [404], formats: ["markdown"] },
    t.site.page(answer(403)),
  ];
  const [posted, missing, blocked] = await stream({
    urls,
    method: "POST",
    body: "a=1",
    headers: { "X-A": "1" },
  });
  expect(JSON.parse(posted.html)).toMatchObject({ body: "a=1", "x-a": "1" });
  expect([missing.markdown, blocked.reason]).toEqual(["**No**", "block"]);
});

test("a job's headers and body are in no log and no table in the clear, and its CSV gains the formats", async () => {
  const secret = randomUUID();
  const logged = (["debug", "info", "warn", "error"] as const).map((level) => vi.spyOn(log, level));
  onTestFinished(() => logged.forEach((spy) => spy.mockRestore()));
  const options = { method: "POST", body: secret, headers: { "X-Token": secret }, formats: ["text"] };
  const { adminKey } = t.workspace;
  const [url, broken] = [t.site.page(echo), t.site.page((request) => request.socket.destroy())];
  const job = (await t.api.post("/v1/jobs", adminKey, { urls: [url, broken], ...options })).body;
  await t.api.call("POST", "/v1/scrape", {
    key: adminKey,
    body: { url, ...options },
    headers: { "idempotency-key": "once" },
  });

  const expectNowhere = async () => {
    const tables = await db().$queryRaw<{ name: string }[]>`
      SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('public', 'graphile_worker')`;
    const rows = await db().$queryRawUnsafe(
      tables.map(({ name }) => `SELECT t::text FROM ${name} t`).join(" UNION ALL "),
    );
    const everything = JSON.stringify([rows, logged.map((spy) => spy.mock.calls)]);
    expect(everything).toContain(job.id);
    for (const form of [secret, Buffer.from(secret).toString("hex")]) expect(everything).not.toContain(form);
  };
  await expectNowhere();
  await drainQueue();
  await expectNowhere();
  const csv = (await t.api.get(`/v1/jobs/${job.id}/results?format=csv`, adminKey)).text;
  expect(csv).toMatch(/,html,text\r\n/);
  expect(csv).toContain(secret);
});

describe("a key's allowed domains", () => {
  const leads = {
    redirect: (to) => redirectTo(to),
    refresh: (to) => `<meta http-equiv="refresh" content="0; url=${to}">`,
  };

  test.each(Object.entries(leads))("hold on a %s, which is refunded and not retried", async (_, leadTo) => {
    const { secret } = await makeKey(t.workspace, { allowed_domains: ["localhost"] });
    const [outside, inside] = [t.site.page("outside"), byName(t.site.page("inside"))];
    const refused = await t.scrape({ url: byName(t.site.page(leadTo(outside))), retry: {} }, secret);
    expect(refused).toMatchObject({
      status: 403,
      body: { error: { code: "domain_not_allowed", domain: "127.0.0.1" } },
    });
    expect([t.site.visits(outside), await t.spent()]).toEqual([0, 0]);
    expect((await t.scrape({ url: byName(t.site.page(leadTo(inside))) }, secret)).body.html).toBe("inside");
  });

  test("and its most per request fail only the URLs that break them, in streams and jobs", async () => {
    const { secret } = await makeKey(t.workspace, { allowed_domains: ["localhost"], max_request_cost: 1 });
    const outside = t.site.page("outside");
    const needsPaidRetry = { url: byName(t.site.page(answer(500))), retry: { max: 3 } };
    const body = {
      urls: [outside, byName(t.site.page(redirectTo(outside))), needsPaidRetry, byName(t.site.page("ok"))],
      concurrency: 1,
    };
    const codes = ["domain_not_allowed", "domain_not_allowed", "cost_not_allowed", undefined];
    expect((await stream(body, secret)).map(({ code }) => code)).toEqual(codes);
    const job = (await t.api.post("/v1/jobs", secret, body)).body;
    await drainQueue();
    expect((await t.api.get(`/v1/jobs/${job.id}/results`, secret)).body.data.map(({ code }) => code)).toEqual(
      codes,
    );
    expect([t.site.visits(outside), await t.spent()]).toEqual([0, 2]);
  });
});
