import { createSocket } from "node:dgram";
import { once } from "node:events";
import { afterAll, afterEach, beforeEach, describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { checkChromium } from "@/lib/features/scraping/check-services";
import { withBrowser } from "@/lib/features/scraping/rendering/shared-browser";
import { startForwardProxy } from "../../../fakes/forward-proxy";
import { answer, redirectTo, startTargetSite } from "../../../fakes/target-site";
import { makeKey } from "../../../support/fixtures";
import { useScraping } from "../../../support/scraping";

// Many CI containers cannot start Chromium's sandbox, and these pages are our own.
applySettings({ CHROMIUM_SANDBOX: "false" });

// The forbidden site gets the one address that only the guarding proxy keeps the browser from.
const t = useScraping({ allowedHost: "127.0.0.2", forbiddenHost: "127.0.0.1" });
const render = (url, options = {}) => t.scrape({ url, render: true, timeout_ms: 55_000, ...options });
const script = (code) => answer(200, code, { "content-type": "text/javascript" });
const inBrowser = (work) => withBrowser({ workspaceId: "test", signal: new AbortController().signal }, work);

afterEach(() => {
  expect(t.forbidden.connections()).toBe(0);
});

test("scripts run and fetch before the page is read, for five credits", async () => {
  const url = t.site.page(`<!doctype html><h1></h1><script>
    fetch("${t.site.page("$1,299.00")}").then(async (r) => document.querySelector("h1").append(await r.text()));
  </script>`);
  const { body } = await render(url, {
    wait_for: "h1:not(:empty)",
    extract: { price: { selector: "h1", type: "number" } },
  });
  expect(body).toMatchObject({
    http_status: 200,
    data: { price: 1299 },
    meta: { rendered: true, credits_used: 5 },
  });
  expect(body.html).toMatch(/^<!DOCTYPE html>/);
  expect(await t.spent()).toBe(5);
});

test("no cookie or storage is left for the next render", async () => {
  const url = t.site.page(`<body><script>
    document.body.append("found " + (document.cookie.length + localStorage.length));
    document.cookie = localStorage.seen = "seen=1";
  </script>`);
  const options = { wait_for: "body" };
  await render(url, options);
  expect((await render(url, options)).body.html).toContain("found 0");
});

test("nothing that a page loads reaches a server outside EGRESS_ALLOW", async () => {
  const udp = createSocket("udp4");
  let packets = 0;
  await once(udp.on("message", () => packets++).bind(0, "127.0.0.1"), "listening");
  const secret = t.forbidden.page("secret");
  const worker = t.site.page(
    script(`fetch("${secret}", { mode: "no-cors" }).then(() => postMessage(1), () => postMessage(0))`),
  );
  const url = t.site.page(`
    <link rel="stylesheet" href="${secret}"><link rel="preconnect" href="${t.forbidden.origin}">
    <link rel="prefetch" href="${secret}"><script src="${secret}"></script>
    <img src="${secret}"><img src="${t.site.page(redirectTo(secret))}"><iframe src="${secret}"></iframe>
    <script type="module">
      const load = (url) => fetch(url, { mode: "no-cors" }).then(() => 1, () => 0);
      navigator.sendBeacon("${secret}");
      open("${secret}");
      const peer = new RTCPeerConnection({ iceServers: [
        { urls: "stun:127.0.0.1:${udp.address().port}" },
        { urls: "turn:127.0.0.1:${t.forbidden.port}?transport=tcp", username: "a", credential: "b" },
      ] });
      peer.createDataChannel("");
      await peer.setLocalDescription();
      const reached = await Promise.all([
        load("${t.site.page("control")}"),
        load("${secret}"),
        load("http://localhost:${t.forbidden.port}/"),
        new Promise((done) => (new WebSocket("${secret.replace("http", "ws")}").onerror = () => done(0))),
        new Promise((done) => (new Worker("${worker}").onmessage = ({ data }) => done(data))),
        new Promise((done) => {
          peer.onicegatheringstatechange = () => peer.iceGatheringState === "complete" && done(0);
          setTimeout(done, 1000, 0);
        }),
      ]);
      document.body.innerHTML = "<output>" + reached + "</output>";
    </script>`);
  const { body } = await render(url, { wait_for: "output", extract: { reached: { selector: "output" } } });
  udp.close();
  expect([body.data ?? body, packets]).toEqual([{ reached: "1,0,0,0,0,0" }, 0]);
});

test.each([
  ["a redirect", (to) => redirectTo(to)],
  ["a script", (to) => `<script>location = "${to}"</script>`],
])("%s that leads outside EGRESS_ALLOW is a 451", async (_, leadTo) => {
  const url = t.site.page(leadTo(t.forbidden.page("secret")));
  expect((await render(url, { wait_for: "h2" })).status).toBe(451);
  expect(await t.spent()).toBe(0);
});

test.each([
  ["an empty 503", answer(503), { http_status: 503, reason: "5xx" }],
  ["a download", answer(200, "a", { "content-disposition": "attachment" }), { reason: "unreadable" }],
])("%s is refunded", async (_, handler, error) => {
  expect((await render(t.site.page(handler))).body).toMatchObject({ error });
  expect(await t.spent()).toBe(0);
});

test("a page that never yields times out and frees its place", async () => {
  applySettings({ RENDER_CONCURRENCY: "1" });
  expect((await render(t.site.page("<script>for (;;);</script>"), { timeout_ms: 1500 })).status).toBe(504);
  expect(await inBrowser(async (browser) => browser.contexts().length)).toBe(0);
});

test("a new browser replaces one that went away, and uses the proxy pool", async () => {
  await inBrowser((browser) => browser.close());
  const proxy = await startForwardProxy();
  applySettings({ PROXY_RESIDENTIAL: proxy.url });
  const url = t.site.page((request, response) => response.end(`<p>proxied: ${proxy.carried(request)}`));
  const { body } = await render(url, { proxy_type: "residential" });
  await proxy.close();
  expect(body).toMatchObject({ html: expect.stringContaining("proxied: true"), meta: { credits_used: 10 } });
});

test("without Chromium it is a 501, and the doctor says so", async () => {
  const { CHROMIUM_PATH } = process.env;
  expect(await checkChromium()).toMatchObject({ status: "ok" });
  applySettings({ CHROMIUM_PATH: "no-such-browser" });
  const [reply, check] = [await render(t.site.page("hello")), await checkChromium()];
  applySettings({ CHROMIUM_PATH });
  expect(reply.body.error.message).toBe(
    "Rendering is not available on this service, because it has no browser.",
  );
  expect([reply.status, reply.body.error.retryable, check.status, await t.spent()]).toEqual([
    501,
    false,
    "failed",
    0,
  ]);
});

test("an open shadow root is read, and links follow an address that a script has set", async () => {
  const url = t.site.page(`<x-tag></x-tag><a href="specs">Specs</a><script>
    history.replaceState(0, "", "/shop/lamp/");
    document.querySelector("x-tag").attachShadow({ mode: "open" }).innerHTML = '<p class="price">$5</p>';
  </script>`);
  const { body } = await render(url, {
    wait_for: ".price",
    extract: { price: ".price", specs: { selector: "a", type: "url" } },
  });
  expect(body.data).toEqual({ price: "$5", specs: `${t.site.origin}/shop/lamp/specs` });
  expect(body.html).toContain('<template shadowrootmode="open"><p class="price">');
});

test("plain HTML labelled as gzip fails without waiting for the time limit", async () => {
  const { error } = (await render(t.site.page(answer(200, "<h1>Plain</h1>", { "content-encoding": "gzip" }))))
    .body;
  expect([error.reason, await t.spent()]).toEqual(["unreadable", 0]);
});

test("an accepted status is a page, with or without a body, after a delayed refresh too", async () => {
  const json = t.site.page(
    answer(404, '{"a": "<b>"}', { "content-type": "application/json", "set-cookie": "a=1" }),
  );
  const stub = t.site.page(`<meta http-equiv="refresh" content="25; url=${json}">`);
  expect((await render(stub, { accept_status: [404], extract: { a: "$.a" } })).body).toMatchObject({
    http_status: 404,
    data: { a: "<b>" },
    meta: { response_headers: { "set-cookie": "a=1" } },
  });
  expect(
    (await render(t.site.page(answer(404)), { accept_status: [404], formats: ["text"] })).body,
  ).toMatchObject({
    http_status: 404,
    text: "",
  });
});

describe("beside a second host", async () => {
  const other = await startTargetSite("127.0.0.3");
  afterAll(other.close);
  beforeEach(() => applySettings({ EGRESS_ALLOW: "127.0.0.2, 127.0.0.3" }));

  test("the caller's credentials go to the target alone", async () => {
    const seen = {};
    const noting = (name, handler) => (request, response) => {
      const { authorization, cookie, "x-own": own } = request.headers;
      seen[name] = [authorization, cookie, own];
      handler(request, response);
    };
    const end = other.page(noting("redirected", answer(200, "<h2>End</h2>")));
    const hop = t.site.page(noting("hop", redirectTo(end)));
    const foreign = other.page(noting("script", script(`location = "${hop}"`)));
    const url = t.site.page(noting("page", answer(200, `<script src="${foreign}"></script>`)));
    await render(url, {
      wait_for: "h2",
      headers: { Authorization: "Token a", Cookie: "a=1; b=2", "X-Own": "1" },
    });
    expect(seen).toEqual({
      page: ["Token a", "a=1; b=2", "1"],
      hop: ["Token a", "a=1; b=2", "1"],
      script: [undefined, undefined, undefined],
      redirected: [undefined, undefined, "1"],
    });
  });

  test.each([
    ["a redirect", (to) => redirectTo(to)],
    ["a script", (to) => `<script>setTimeout(() => (location = "${to}"))</script>`],
    ["a refresh", (to) => `<meta http-equiv="refresh" content="0; url=${to}">`],
  ])("%s cannot take the page outside its key's allowed domains", async (_, leadTo) => {
    const { secret } = await makeKey(t.workspace, { allowed_domains: ["127.0.0.2"] });
    const outside = other.page("<h2>Outside</h2>");
    const { body } = await t.scrape(
      { url: t.site.page(leadTo(outside)), render: true, wait_for: "h2" },
      secret,
    );
    expect([body.error.code, other.visits(outside), await t.spent()]).toEqual(["domain_not_allowed", 0, 0]);
  });

  test("a page within its key's allowed domains still loads its scripts from elsewhere", async () => {
    const { secret } = await makeKey(t.workspace, { allowed_domains: ["127.0.0.2"] });
    const url = t.site.page(
      `<script src="${other.page(script('document.write("<h2>Ran</h2>")'))}"></script>`,
    );
    expect((await t.scrape({ url, render: true, wait_for: "h2" }, secret)).body.html).toContain(
      "<h2>Ran</h2>",
    );
  });
});
