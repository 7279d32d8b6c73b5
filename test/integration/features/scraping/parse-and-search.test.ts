import { readFileSync } from "node:fs";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { checkSearxng } from "@/lib/features/scraping/check-services";
import { MAX_PAGE_BYTES } from "@/lib/features/scraping/limits/page-size";
import { parseReply, searchReply } from "@/lib/features/scraping/replies";
import { searchAnswer, startSearxng } from "../../../fakes/searxng";
import { answer } from "../../../fakes/target-site";
import { makeKey } from "../../../support/fixtures";
import { useScraping } from "../../../support/scraping";

const t = useScraping();
const parse = (body, key = t.workspace.adminKey) => t.api.post("/v1/parse", key, body);
const search = (query, key = t.workspace.adminKey) =>
  t.api.get(`/v1/serp?${new URLSearchParams(query)}`, key);
const page = {
  html: '<a href="/lamp">Lamp</a>',
  extract: { name: "a", link: { selector: "a", type: "url" } },
};

test("each route needs its own scope", async () => {
  const { secret } = await makeKey(t.workspace, { scopes: ["admin"] });
  const replies = [
    await t.scrape({ url: t.site.origin }, secret),
    await parse(page, secret),
    await search({}, secret),
  ];
  expect(replies.map(({ body }) => body.error.required_scope)).toEqual(["scrape", "parse", "serp"]);
});

describe("/v1/parse", () => {
  test.each([
    ["live", 1, { name: "Lamp", link: "https://shop.example/lamp" }],
    ["test", 0, { name: "Sample Bulb", link: "https://shop.example/bulb" }],
  ])("a %s key pays %i and gets %j", async (mode, credits, data) => {
    const { secret } = await makeKey(t.workspace, { mode });
    const { body } = await parse({ ...page, url: "https://shop.example/all" }, secret);
    expect(parseReply.parse(body).data).toEqual(data);
    expect([body.meta.credits_used, await t.spent()]).toEqual([credits, credits]);
  });

  test("a slow page is stopped and refunded, while other requests are served", async () => {
    applySettings({ EXTRACT_TIMEOUT_MS: "1500" });
    const slow = parse({ html: "<div>".repeat(500_000), extract: { text: "div" } });
    await expect.poll(t.spent).toBe(1);
    const first = await Promise.race([slow, t.scrape({ url: t.site.page("quick") })]);
    expect([first.status, (await slow).status, await t.spent()]).toEqual([200, 413, 1]);
    applySettings({ EXTRACT_TIMEOUT_MS: undefined });
    expect((await parse(page)).body.data.name).toBe("Lamp");
  });

  test("a page or a result past the limit is refused", async () => {
    const nested = { html: "<div>".repeat(100) + "a".repeat(MAX_PAGE_BYTES / 90), extract: { all: ["div"] } };
    expect((await parse(nested)).status).toBe(413);
    expect((await parse({ ...page, html: "a".repeat(MAX_PAGE_BYTES + 1) })).status).toBe(413);
    expect(await t.spent()).toBe(0);
  });
});

describe("/v1/serp", async () => {
  const searxng = await startSearxng();
  afterAll(searxng.close);
  beforeEach(() => {
    applySettings({ SEARXNG_URL: searxng.url });
    searxng.reply = searchAnswer([]);
  });

  test("ranks the web results for five credits", async () => {
    const hits = [
      { url: "https://WWW.example.com/a", title: "A", content: "About A", engine: "one" },
      { url: "magnet:?xt=1", title: "Not a page" },
      { url: "http://example.org/b", title: "B" },
    ];
    searxng.reply = searchAnswer(hits, [["two", "timeout"]]);
    const { body } = await search({ q: "lamps & desks" });
    expect(searchReply.parse(body).results).toEqual([
      { position: 1, title: "A", url: hits[0].url, domain: "www.example.com", snippet: "About A" },
      { position: 2, title: "B", url: hits[2].url, domain: "example.org", snippet: "" },
    ]);
    expect([searxng.lastQuery().q, await t.spent()]).toEqual(["lamps & desks", 5]);
  });

  test.each([
    [{ language: "FR", country: "ca" }, { language: "fr-CA" }],
    [{ country: "JP" }, { language: "ja-JP" }],
    [
      { language: "pt_br", page: "2" },
      { language: "pt-BR", pageno: "2" },
    ],
    [{ q: "!!g lamp :de a!b" }, { q: "g lamp de a!b" }],
  ])("sends %j as %j", async (query, sent) => {
    expect((await search({ q: "lamp", ...query })).body.results).toEqual([]);
    expect(searxng.lastQuery()).toMatchObject(sent);
  });

  test.each([
    ["JSON being turned off", answer(403)],
    ["a rate limit", answer(429)],
    ["a page instead of JSON", answer(200, "<html>")],
    ["JSON without results", answer(200, "{}")],
    ["blocked engines", searchAnswer([], [["one", "CAPTCHA"]])],
    ["a cut connection", (request) => request.socket.destroy()],
  ])("%s is an error and is refunded", async (_, fault) => {
    searxng.reply = fault;
    expect((await search({ q: "lamp" })).body.error.code).toBe("upstream_failed");
    expect([await t.spent(), (await checkSearxng()).status]).toEqual([0, "failed"]);
  });

  test("without a provider a live key gets 501, and a test key still gets fixtures", async () => {
    expect((await checkSearxng()).status).toBe("ok");
    applySettings({ SEARXNG_URL: undefined });
    const { secret } = await makeKey(t.workspace, { mode: "test" });
    expect(await search({ q: "lamp" })).toMatchObject({
      status: 501,
      body: { error: { message: "Search is not available on this service." } },
    });
    expect(searchReply.parse((await search({ q: "lamp" }, secret)).body).results).toHaveLength(10);
    expect(await t.spent()).toBe(0);
  });
});

test("the manual's examples work with a test key", async () => {
  const manual = readFileSync(new URL("../../../../docs/using/scraping.md", import.meta.url), "utf8");
  const { secret } = await makeKey(t.workspace, { mode: "test" });
  const curlBody = JSON.parse(/-d '(.*)'/.exec(manual)[1]);
  expect((await t.scrape(curlBody, secret)).body.data).toEqual({ name: "Sample Desk Lamp", price: 49.99 });

  const extract = JSON.parse(/```json([^`]*)```/.exec(manual)[1]);
  const retry = JSON.parse(/`"retry": (.*)`/.exec(manual)[1]);
  expect((await t.scrape({ ...curlBody, extract, retry }, secret)).body.data).toMatchObject({
    heading: "Sample Desk Lamp",
    links: ["/bulb", "/desk"],
    related: [{ price: 4.5 }, { name: "Sample Desk", price: 1299 }],
  });

  const { body } = await t.api.get(/`GET (\/v1\/serp\?.*?)`/.exec(manual)[1], secret);
  expect(body.results[0]).toMatchObject({ position: 1, title: expect.stringContaining("desk lamp") });
});
