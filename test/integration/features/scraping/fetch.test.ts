import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { MAX_PAGE_BYTES } from "@/lib/features/scraping/limits/page-size";
import { scrapeReply } from "@/lib/features/scraping/replies";
import { answer, inTurn, redirectTo, startTargetSite } from "../../../fakes/target-site";
import { makeKey } from "../../../support/fixtures";
import { useScraping } from "../../../support/scraping";

const t = useScraping();
const echoHeaders = (request, response) => response.end(JSON.stringify(request.headers));
const loggedRequest = () => db().requestLog.findFirstOrThrow({ where: { workspaceId: t.workspace.id } });

async function expectFreeFailure(body, status, error) {
  const reply = await t.scrape(body);
  expect(reply).toMatchObject({ status, body: { error } });
  expect(await t.spent()).toBe(0);
}

describe("a success", () => {
  test("returns the page, costs one credit and is logged", async () => {
    const url = t.site.page("<h1>Hello</h1>");
    const { body } = await t.scrape({ url });
    expect(scrapeReply.parse(body)).toEqual(body);
    expect(body).toMatchObject({ url, http_status: 200, html: "<h1>Hello</h1>", data: null });
    expect(body.meta).toMatchObject({ credits_used: 1, attempts: 1, mode: "live" });
    expect(await t.spent()).toBe(1);
    const row = await loggedRequest();
    expect(row).toMatchObject({ outcome: "ok", target: url, domain: "127.0.0.1", httpStatus: 200 });
    expect(body.meta.trace_id).toBe(`tr_${row.id}`);
  });

  test("takes its options from a query", async () => {
    const options = { render: "False", timeout_ms: "20000", extract: '{"title":"h1"}', retry: '{"max":1}' };
    const query = new URLSearchParams({
      url: t.site.page(inTurn(answer(500), answer(200, "<h1>Hi</h1>"))),
      ...options,
    });
    const { body } = await t.api.get(`/v1/scrape?${query}`, t.workspace.adminKey);
    expect(body).toMatchObject({ data: { title: "Hi" }, meta: { attempts: 2, rendered: false } });
  });

  test("sends the URL's credentials to the target, and logs none of them", async () => {
    const page = t.site.page(echoHeaders);
    const { body } = await t.scrape({ url: `${page.replace("//", "//me:p%40ss@")}?token=abc&size=2#frag` });
    expect(JSON.parse(body.html).authorization).toBe(`Basic ${btoa("me:p@ss")}`);
    expect(body.html).not.toContain("hd_live");
    expect((await loggedRequest()).target).toBe(`${page}?token=…&size=2`);
  });

  test("reuses its connection", async () => {
    const url = t.site.page(redirectTo(t.site.page("ok")));
    await t.scrape({ url });
    const before = t.site.connections();
    for (let count = 0; count < 10; count++) await t.scrape({ url });
    expect(t.site.connections() - before).toBeLessThanOrEqual(2);
  });
});

describe("text", () => {
  const JAPANESE = "<p>こんにちは、世界</p>";
  const WESTERN = "<p>“Café” – 5 €</p>";
  const meta = (charset) => `<meta http-equiv="Content-Type" content="text/html; charset=${charset}">`;

  test.each([
    ["Shift-JIS by header", JAPANESE, "shift_jis", "text/html; charset=Shift_JIS"],
    ["Shift-JIS by meta", meta("x-sjis") + JAPANESE, "shift_jis", "text/html"],
    ["windows-1252 by header", WESTERN, "windows-1252", 'text/html;charset="Windows-1252"'],
    ["windows-1252 called Latin-1", WESTERN, "windows-1252", "text/html; charset=iso-8859-1"],
    ["windows-1252 without a label", WESTERN, "windows-1252", "text/html"],
    ["UTF-8 without a label", WESTERN, "utf-8", "text/html"],
    ["UTF-8 with an unknown label", WESTERN, "utf-8", "text/html; charset=none"],
    ["a header against a meta", meta("shift_jis") + WESTERN, "utf-8", "text/html; charset=utf-8"],
    ["UTF-8 with a mark", `\uFEFF${WESTERN}`, "utf-8", "text/html; charset=utf-8"],
    ["a UTF-16 mark against a header", `\uFEFF${JAPANESE}`, "utf-16le", "text/html; charset=utf-8"],
  ])("decodes %s", async (_, text, encoding, contentType) => {
    const url = t.site.page(answer(200, iconv.encode(text, encoding), { "content-type": contentType }));
    expect((await t.scrape({ url })).body.html).toBe(text.replace("\uFEFF", ""));
  });

  test.each([
    ["gzip", gzipSync],
    ["BR", brotliCompressSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
    ["identity", Buffer.from],
  ])("inflates %s", async (encoding, compress) => {
    const url = t.site.page(answer(200, compress(WESTERN), { "content-encoding": encoding }));
    expect((await t.scrape({ url })).body.html).toBe(WESTERN);
  });
});

describe("redirects", () => {
  test("are followed with their cookies, also to an unescaped address", async () => {
    const end = t.site.page(echoHeaders);
    const location = Buffer.from(`${new URL(end).pathname}?q=é`).toString("latin1");
    const { body } = await t.scrape({
      url: t.site.page(answer(301, "", { location, "set-cookie": "a=1; Path=/" })),
    });
    expect(body.meta.final_url).toBe(`${end}?q=%C3%A9`);
    expect(JSON.parse(body.html).cookie).toBe("a=1");
  });

  test("carry no password or cookie to another origin", async () => {
    const other = await startTargetSite();
    const start = t.site.page(answer(302, "", { location: other.page(echoHeaders), "set-cookie": "a=1" }));
    const { body } = await t.scrape({ url: start.replace("//", "//me:secret@") });
    await other.close();
    expect(Object.keys(JSON.parse(body.html))).toContain("host");
    expect(body.html).not.toMatch(/authorization|cookie/);
  });

  test("cannot reach a server outside EGRESS_ALLOW", async () => {
    const secret = t.forbidden.page("secret");
    await expectFreeFailure({ url: secret }, 451, { code: "aup_violation" });
    await expectFreeFailure({ url: t.site.page(redirectTo(secret)), retry: {} }, 451, {
      code: "aup_violation",
    });
    expect(t.forbidden.connections()).toBe(0);
  });

  test("cannot reach a blocked domain", async () => {
    applySettings({ BLOCKED_DOMAINS: "localhost" });
    const blocked = t.site.page("blocked").replace("127.0.0.1", "LocalHost");
    await expectFreeFailure({ url: blocked }, 451, { message: expect.stringContaining("acceptable use") });
    await expectFreeFailure({ url: t.site.page(redirectTo(blocked)) }, 451, { code: "aup_violation" });
    expect(t.site.visits(blocked)).toBe(0);
  });

  test.each(["", "data:text/html,hello"])(
    "end at a loop or at a scheme that is not the web (%j)",
    async (to) => {
      const url = t.site.page((request, response) =>
        response.writeHead(302, { location: to || request.url }).end(),
      );
      await expectFreeFailure({ url }, 502, { reason: "redirect", retryable: false });
    },
  );
});

describe("a failure is refunded", () => {
  test.each([
    [404, false],
    [403, false],
    [429, true],
    [503, true],
  ])("status %i", async (http_status, retryable) => {
    const url = t.site.page(answer(http_status));
    await expectFreeFailure({ url }, 502, { code: "upstream_failed", http_status, retryable, attempts: 1 });
    expect(await loggedRequest()).toMatchObject({
      outcome: "upstream_failed",
      httpStatus: http_status,
      refunded: 1,
    });
  });

  test.each([
    ["no answer", () => undefined],
    ["a body that never ends", (_, response) => response.write("<p>")],
  ])("%s", async (_, handler) => {
    await expectFreeFailure({ url: t.site.page(handler), timeout_ms: 200 }, 504, {
      code: "upstream_timeout",
    });
  });

  test.each([
    ["a cut connection", (_, response) => response.write("<p>", () => response.destroy()), "network"],
    [
      "cut compression",
      answer(200, gzipSync("hello").subarray(0, 14), { "content-encoding": "gzip" }),
      "unreadable",
    ],
    ["an image", answer(200, "GIF89a", { "content-type": "image/gif" }), "unreadable"],
  ])("%s", async (_, handler, reason) => {
    await expectFreeFailure({ url: t.site.page(handler) }, 502, { reason });
  });

  test("a page past the limit, however it is sent", async () => {
    const page = Buffer.alloc(MAX_PAGE_BYTES + 1, "a");
    const handlers = [
      answer(200, page),
      answer(200, page, { "content-length": String(page.length) }),
      answer(200, gzipSync(page, { level: 1 }), { "content-encoding": "gzip" }),
    ];
    for (const handler of handlers) {
      await expectFreeFailure({ url: t.site.page(handler) }, 413, { code: "payload_too_large" });
    }
  });

  test("a caller who hangs up, whose fetch is dropped too", async () => {
    const caller = new AbortController();
    let dropped = false;
    const url = t.site.page((_, response) => {
      response.on("close", () => (dropped = true));
      caller.abort();
    });
    const call = t.api.call("POST", "/v1/scrape", {
      key: t.workspace.adminKey,
      body: { url },
      signal: caller.signal,
    });
    await expect(call).rejects.toThrow();
    await expect.poll(async () => [dropped, await t.spent()]).toEqual([true, 0]);
  });
});

test.each([
  [{ url: "example.com" }, "url"],
  [{ url: "data:text/html,hello" }, "url"],
  [{ rendr: true }, "rendr"],
  [{ country: "usa" }, "country"],
  [{ wait_for: ".price" }, "wait_for"],
  [{ retry: { on: ["6xx"] } }, "retry.on.0"],
  [{ retry: { max: 11 } }, "retry.max"],
  [{ extract: { price: "numbr" } }, "extract.price"],
  [{ extract: { price: "div[" } }, "extract.price"],
])("%j is refused by name", async (options, field) => {
  await expectFreeFailure({ url: t.site.origin, ...options }, 400, {
    fields: { [field]: expect.any(String) },
  });
});

describe("a test key", () => {
  test("gets a fixture in the full schema, with no fetch, charge or set-up", async () => {
    const { secret } = await makeKey(t.workspace, { mode: "test" });
    const url = t.site.page("real");
    const options = {
      render: true,
      proxy_type: "mobile",
      country: "DE",
      extract: { name: "string", price: "number" },
    };
    const { body } = await t.scrape({ url, ...options }, secret);
    expect(scrapeReply.parse(body)).toMatchObject({
      data: { name: "Sample Desk Lamp", price: 49.99 },
      meta: { credits_used: 0, mode: "test", proxy_type: "mobile", rendered: true },
    });
    expect([t.site.visits(url), await t.spent()]).toEqual([0, 0]);
  });

  test.each([
    ["403", 502, { http_status: 403, reason: "block", attempts: 5 }],
    ["404", 502, { http_status: 404, attempts: 1 }],
    ["429", 502, { http_status: 429, retry_after_s: 1, retryable: true }],
    ["captcha", 502, { reason: "captcha" }],
    ["timeout", 504, { code: "upstream_timeout" }],
  ])("plays /%s", async (path, status, error) => {
    const { secret } = await makeKey(t.workspace, { mode: "test" });
    const reply = await t.scrape({ url: `https://fixtures.hypedata.io/${path}`, retry: { max: 4 } }, secret);
    expect(reply).toMatchObject({ status, body: { error } });
  });
});
