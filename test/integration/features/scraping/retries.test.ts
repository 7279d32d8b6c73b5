import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { checkProxies } from "@/lib/features/scraping/check-services";
import { FAILURES_TO_OPEN } from "@/lib/features/scraping/limits/circuit-breaker";
import { startForwardProxy } from "../../../fakes/forward-proxy";
import { answer, inTurn, redirectTo } from "../../../fakes/target-site";
import { countOutcomes } from "../../../support/api-client";
import { balanceOf, makeKey, makeWorkspace } from "../../../support/fixtures";
import { useScraping } from "../../../support/scraping";

const t = useScraping();
const ok = answer(200, "<h1>Here</h1>");
const captcha = answer(200, '<p>Please verify you are human.</p><form><div class="h-captcha"></div></form>');
const failingTimes = (count, failure = answer(503)) => t.site.page(inTurn(...Array(count).fill(failure), ok));
const times = (count, call) => Promise.all(Array.from({ length: count }, call));

beforeEach(() => {
  // The shortest backoff that the jitter allows.
  const random = vi.spyOn(Math, "random").mockReturnValue(0);
  return () => random.mockRestore();
});

describe("pricing", () => {
  test.each([
    [2, 1],
    [3, 2],
    [5, 4],
  ])("%i failures and then a success cost %i", async (failures, credits) => {
    const { body } = await t.scrape({ url: failingTimes(failures), retry: { on: ["5xx"], max: 5 } });
    expect(body.meta).toMatchObject({ attempts: failures + 1, credits_used: credits });
    expect(await t.spent()).toBe(credits);
  });

  test("total failure costs nothing, billed retries included", async () => {
    const url = failingTimes(9);
    const { body } = await t.scrape({ url, retry: { max: 4 } });
    expect(body.error).toMatchObject({ code: "upstream_failed", http_status: 503, attempts: 5 });
    expect([t.site.visits(url), await t.spent()]).toEqual([5, 0]);
  });

  test("a billed retry passes neither a ceiling nor a balance", async () => {
    const { secret } = await makeKey(t.workspace, { credit_ceiling: 2 });
    const poor = await makeWorkspace({ credits: 2 });
    for (const [key, code] of [
      [secret, "key_ceiling_exceeded"],
      [poor.adminKey, "workspace_balance"],
    ]) {
      const url = failingTimes(4);
      expect((await t.scrape({ url, retry: { max: 5 } }, key)).body.error.code).toBe(code);
      expect(t.site.visits(url)).toBe(4);
    }
    expect([await t.spent(), await balanceOf(poor)]).toEqual([0, 2]);
  });

  test("a key revoked meanwhile buys no more retries", async () => {
    const key = await makeKey(t.workspace);
    const url = t.site.page((_, response) => {
      void revokeKey(t.workspace.owner, key.id, {}).then(() => response.writeHead(500).end());
    });
    expect((await t.scrape({ url, retry: { max: 9 } }, key.secret)).body.error.code).toBe("revoked");
    expect([t.site.visits(url), await t.spent()]).toEqual([3, 0]);
  });
});

describe("what is retried", () => {
  test.each([
    ["a 503 without retry", answer(503), undefined, 1],
    ["a 404", answer(404), {}, 1],
    ["a 503 when only blocks are named", answer(503), { on: ["block"] }, 1],
    ["a 403", answer(403), { on: ["BLOCK"] }, 2],
    ["a captcha served as 200", captcha, { on: ["captcha"] }, 2],
    ["a cut connection", (request) => request.socket.destroy(), { on: ["network"] }, 2],
    ["a Retry-After of an hour", answer(429, "", { "retry-after": "3600" }), {}, 1],
  ])("%s", async (_, failure, retry, attempts) => {
    const { status, body } = await t.scrape({ url: failingTimes(1, failure), retry });
    expect([status, (body.meta ?? body.error).attempts]).toEqual([attempts === 2 ? 200 : 502, attempts]);
  });

  test("not before the target's Retry-After", async () => {
    const arrivals = [];
    const turns = inTurn(answer(429, "", { "retry-after": "1" }), ok);
    const url = t.site.page((...exchange) => {
      arrivals.push(performance.now());
      turns(...exchange);
    });
    expect((await t.scrape({ url, retry: {} })).status).toBe(200);
    expect(arrivals[1] - arrivals[0]).toBeGreaterThan(950);
  });
});

describe("proxies", async () => {
  const [datacenter, residential, mobile] = await times(3, () => startForwardProxy());
  const locked = await startForwardProxy({ password: "p@ss" });
  afterAll(() => Promise.all([datacenter, residential, mobile, locked].map((proxy) => proxy.close())));
  const onlyThrough = (proxy) =>
    t.site.page((request, response) => response.writeHead(proxy.carried(request) ? 200 : 403).end());
  const configureAll = () =>
    applySettings({
      PROXY_DATACENTER: datacenter.url,
      PROXY_RESIDENTIAL: residential.url,
      PROXY_MOBILE: mobile.url,
    });

  test("each tier has its own pool and price", async () => {
    configureAll();
    const replies = [
      await t.scrape({ url: onlyThrough(datacenter) }),
      await t.scrape({ url: onlyThrough(residential), proxy_type: "Residential" }),
      await t.scrape({ url: onlyThrough(mobile), proxy_type: "mobile" }),
    ];
    expect(replies.map(({ body }) => body.meta.credits_used)).toEqual([1, 10, 25]);
    expect(await t.spent()).toBe(36);
  });

  test("what is not configured is a 501 and costs nothing", async () => {
    applySettings({ PROXY_MOBILE: `de=${mobile.url}` });
    const url = t.site.page(ok);
    for (const options of [
      { proxy_type: "residential" },
      { country: "de" },
      { proxy_type: "mobile", country: "fr" },
    ]) {
      expect((await t.scrape({ url, ...options })).body.error).toMatchObject({
        code: "not_configured",
        message: expect.stringMatching(/^This service has no [a-z]+ proxies( in [A-Z]{2})?\.$/),
      });
    }
    expect([t.site.visits(url), await t.spent()]).toEqual([0, 0]);
  });

  test("a country picks its proxy, or fills in a template", async () => {
    applySettings({
      PROXY_DATACENTER: `us=${datacenter.url},\nDE=${mobile.url}`,
      PROXY_RESIDENTIAL: `http://me-{COUNTRY}:p%40ss@${locked.host}`,
    });
    expect((await t.scrape({ url: onlyThrough(mobile), country: "De" })).status).toBe(200);
    expect(
      (await t.scrape({ url: onlyThrough(locked), country: "uk", proxy_type: "residential" })).status,
    ).toBe(200);
    expect(locked.tunnels.at(-1).user).toBe("me-GB");
  });

  test("escalation climbs the configured tiers, and its first two retries are free", async () => {
    applySettings({ PROXY_DATACENTER: datacenter.url, PROXY_MOBILE: mobile.url });
    const { body } = await t.scrape({ url: onlyThrough(mobile), retry: { escalate: true } });
    expect(body.meta).toMatchObject({ attempts: 2, proxy_type: "mobile", credits_used: 1 });
  });

  test("a third retry costs the tier it ran on", async () => {
    configureAll();
    const { body } = await t.scrape({ url: failingTimes(3), retry: { max: 3, escalate: true } });
    expect([body.meta.proxy_type, body.meta.credits_used, await t.spent()]).toEqual(["mobile", 26, 26]);
  });

  test("the guard holds through a proxy, which is given the checked address", async () => {
    applySettings({ PROXY_DATACENTER: residential.url });
    const url = t.site.page(redirectTo(t.forbidden.page("secret"))).replace("127.0.0.1", "localhost");
    expect((await t.scrape({ url })).status).toBe(451);
    expect([residential.tunnels.at(-1).to, t.forbidden.connections()]).toEqual([
      `127.0.0.1:${t.site.port}`,
      0,
    ]);
  });

  test.each(["local", "remote"])(
    "a name with a private address is refused when PROXY_DNS is %s",
    async (PROXY_DNS) => {
      applySettings({ PROXY_MOBILE: mobile.url, PROXY_DNS, EGRESS_ALLOW: undefined });
      const before = mobile.tunnels.length;
      expect((await t.scrape({ url: `http://localhost:${t.site.port}/`, proxy_type: "mobile" })).status).toBe(
        451,
      );
      expect(mobile.tunnels).toHaveLength(before);
    },
  );

  test("a proxy's refusal is refunded and tells nothing about the proxy", async () => {
    applySettings({ PROXY_DATACENTER: `http://me:wrong@${locked.host}` });
    const { status, body } = await t.scrape({ url: t.site.page(ok) });
    const { docs_url: _ourOwnAddress, ...error } = body.error;
    expect([status, await t.spent()]).toEqual([502, 0]);
    expect(JSON.stringify(error)).not.toMatch(/wrong|127\.0/);
  });

  test("the doctor's check finds a proxy that is down", async () => {
    const gone = await startForwardProxy();
    await gone.close();
    applySettings({ PROXY_DATACENTER: `${datacenter.url} ${gone.url}` });
    expect((await checkProxies()).map(({ status }) => status)).toEqual(["ok", "failed"]);
  });
});

describe("limits per host", () => {
  test("a hundred requests run at once by default", async () => {
    const waiting = [];
    const url = t.site.page((_, response) => {
      if (waiting.push(response) === 100) for (const held of waiting) held.end();
    });
    expect(countOutcomes(await times(100, () => t.scrape({ url })))).toEqual({ ok: 100 });
  });

  test("no more run at once than SCRAPE_HOST_CONCURRENCY", async () => {
    applySettings({ SCRAPE_HOST_CONCURRENCY: "2" });
    let [open, most] = [0, 0];
    const url = t.site.page((_, response) => {
      most = Math.max(most, ++open);
      setTimeout(() => response.end(String(open--)), 20);
    });
    expect(countOutcomes(await times(12, () => t.scrape({ url })))).toEqual({ ok: 12 });
    expect(most).toBeLessThanOrEqual(2);
  });

  test("large pages all arrive when together they pass the memory budget", async () => {
    applySettings({ SCRAPE_MEMORY_MB: "1" });
    const url = t.site.page("a".repeat(1_500_000));
    const replies = await times(10, () => t.scrape({ url }));
    expect(replies.map(({ body }) => body.html.length)).toEqual(Array(10).fill(1_500_000));
  });

  test("a failing host is left alone for the workspace that saw it fail, then tried again", async () => {
    const [down, up] = [t.site.page(answer(503)), t.site.page(ok)];
    await times(FAILURES_TO_OPEN, () => t.scrape({ url: down }));
    const { body } = await t.scrape({ url: up });
    expect(body.error).toMatchObject({
      reason: "circuit_open",
      retryable: true,
      retry_after_s: expect.any(Number),
    });
    expect([t.site.visits(up), await t.spent()]).toEqual([0, 0]);
    expect((await t.scrape({ url: up }, (await makeWorkspace()).adminKey)).status).toBe(200);

    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + body.error.retry_after_s * 1000);
    const trial = await t.scrape({ url: up });
    clock.mockRestore();
    expect([trial.status, (await t.scrape({ url: up })).status]).toEqual([200, 200]);
  });

  test("missing pages and short timeouts open no circuit", async () => {
    await times(FAILURES_TO_OPEN, () => t.scrape({ url: `${t.site.origin}/missing` }));
    await times(FAILURES_TO_OPEN, () => t.scrape({ url: t.site.page(() => undefined), timeout_ms: 20 }));
    expect((await t.scrape({ url: t.site.page(ok) })).status).toBe(200);
  });
});
