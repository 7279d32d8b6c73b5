import { inspect } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { ConfigurationError, ConnectionError, Hypedata, HypedataError } from "@/sdk/src/index";
import { backoffMs } from "@/sdk/src/waiting";
import { cutAfter, fallSilentAfter, hangUp, refuse } from "@/test/fakes/api-relay";
import { startSearxng } from "@/test/fakes/searxng";
import { balanceOf } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { failureOf, useSdk } from "@/test/support/sdk";

const connect = useSdk();

test("a reply that is lost is asked for again, and fetched and charged once", async () => {
  const { hd, site, workspace, requests } = await connect([hangUp, cutAfter(10), refuse(502)]);
  const url = site.page("<h1>Größe</h1>");
  expect((await hd.scrape(url, { extract: { title: "h1" } })).data).toEqual({ title: "Größe" });
  expect([requests.length, site.visits(url), await balanceOf(workspace)]).toEqual([4, 1, 999]);
  await hd.scrape({ url });
  expect(new Set(requests.map(({ headers }) => headers["idempotency-key"])).size).toBe(2);
});

test("a search whose reply is lost is charged once", async () => {
  const searxng = await startSearxng();
  onTestFinished(searxng.close);
  applySettings({ SEARXNG_URL: searxng.url });
  const { hd, workspace, requests } = await connect([cutAfter(10)]);
  expect((await hd.serp("lamp")).query).toBe("lamp");
  expect([requests.length, await balanceOf(workspace)]).toEqual([2, 995]);
});

test.each([
  ...[429, 500, 502, 503, 504].map((status) => [status, undefined, 2]),
  ...[301, 400, 401, 402, 403, 404, 408, 409, 413, 451, 501].map((status) => [status, undefined, 1]),
  [502, false, 1],
  [409, true, 2],
])("a %i with retryable %s is sent %i times", async (status, retryable, times) => {
  const error = retryable === undefined ? undefined : { code: "any", message: "Any.", retryable };
  const { hd, requests } = await connect([refuse(status, error)]);
  expect(await hd.balance().catch((thrown) => thrown)).toMatchObject(
    times === 2 ? { balance: 1000 } : { status },
  );
  expect(requests).toHaveLength(times);
});

test.each([
  [undefined, 4],
  [0, 1],
])("maxRetries %s makes %i attempts", async (maxRetries, attempts) => {
  const { hd, requests } = await connect(Array(9).fill(hangUp), { maxRetries });
  await expect(hd.balance()).rejects.toBeInstanceOf(ConnectionError);
  expect(requests).toHaveLength(attempts);
});

test("the wait is jittered, capped, and never less than was asked for", () => {
  const random = vi.spyOn(Math, "random").mockReturnValue(0.5);
  onTestFinished(() => random.mockRestore());
  const wait = (attempt, retry_after_s?) =>
    backoffMs(attempt, new HypedataError({ code: "any", message: "", retryable: true, retry_after_s }));
  expect([wait(0), wait(3), wait(20), wait(0, 45), wait(20, 1)]).toEqual([100, 800, 15_000, 45_000, 15_000]);
});

test("a proxy's Retry-After is waited for, and a signal ends the wait", async () => {
  const { hd, requests } = await connect([
    refuse(429, undefined, { "retry-after": "1" }),
    refuse(429, { code: "rate_limited", retry_after_s: 3600 }),
  ]);
  const controller = new AbortController();
  const failure = failureOf(hd.balance({ signal: controller.signal }));
  await expect.poll(() => requests[1]?.closed).toBe(true);
  controller.abort();
  expect(await failure).toBe(controller.signal.reason);
  expect(requests[1].at - requests[0].at).toBeGreaterThan(990);
});

test("a reply that stalls runs out of time", async () => {
  const { hd } = await connect([fallSilentAfter(1)]);
  await expect(hd.balance({ timeoutMs: 200, maxRetries: 0 })).rejects.toMatchObject({ code: "timeout" });
});

test("keys are made, paged through and revoked, and refusals are typed", async () => {
  const { hd, relay } = await connect();
  const key = await hd.keys.create({
    name: "One",
    mode: "test",
    scopes: ["serp"],
    expires_at: new Date(Date.now() + 1e9),
  });
  const next = await hd.keys.rotate(key.id);
  const ids = [];
  for await (const { id } of hd.keys.list({ limit: 1, mode: "test" })) ids.push(id);
  expect(ids).toEqual([next.id, key.id]);

  const other = new Hypedata({ apiKey: ` ${key.secret}\n`, baseUrl: `${relay.url}/v1/` });
  expect((await other.serp("a & b")).query).toBe("a & b");
  expect(await failureOf(other.usage())).toMatchObject({
    name: "PermissionError",
    details: { required_scope: "billing" },
  });
  await hd.keys.revoke(key.id, { reason: "Done" });
  expect(await failureOf(other.serp("a"))).toMatchObject({
    name: "AuthenticationError",
    code: "revoked",
    status: 401,
    traceId: expect.stringMatching(/^tr_/),
  });
  for (const id of ["", "..", next.secret]) await expect(hd.keys.get(id)).rejects.toThrow(ConfigurationError);
});

test("a job is waited for and read across pages", async () => {
  const { hd, site } = await connect();
  const job = await hd.jobs.create({ urls: [site.page("a"), site.page("b"), site.page("c")] });
  const [ended] = await Promise.all([hd.jobs.wait(job.id, { pollMs: 100 }), drainQueue()]);
  const pages = [];
  for await (const result of hd.jobs.results(job.id, { limit: 2 })) pages.push(result.html);
  expect([ended.status, pages.sort()]).toEqual(["completed", ["a", "b", "c"]]);
});

test("the key is in no error, and not in the logged client", async () => {
  const apiKey = mintToken("live", newKeyId());
  const { hd, relay } = await connect([refuse(400, { code: "echo", message: `Bearer ${apiKey}` })], {
    apiKey,
  });
  const baseUrl = relay.url;
  const telling = () => Promise.reject(new Error(`No route for ${apiKey}`));
  const shown = [
    hd,
    hd.stream({ urls: [] }),
    await failureOf(hd.balance()),
    await failureOf(new Hypedata({ apiKey, baseUrl, maxRetries: 0, fetch: telling }).balance()),
    await failureOf((async () => new Hypedata({ apiKey: `${apiKey}\nmore`, baseUrl }))()),
    await failureOf((async () => new Hypedata({ apiKey, baseUrl: apiKey }))()),
  ];
  expect(inspect(shown, { depth: null, showHidden: true }) + JSON.stringify(shown)).not.toContain(apiKey);
});
