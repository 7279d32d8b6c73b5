import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, onTestFinished, test } from "vitest";
import { answer, startTargetSite } from "../../../fakes/target-site";
import { makeCertificate, trust } from "../../../support/certificate";
import { useScraping } from "../../../support/scraping";

const t = useScraping();
const raw = (text) => (request) => request.socket.write(text, "latin1");
const OK = "HTTP/1.1 200 OK\r\n";
const BODY = "Content-Length: 5\r\n\r\nhello";
const refresh = (content, rest = "") => `<meta content="${content}" http-equiv="Refresh">${rest}`;

describe("a reply that browsers read", () => {
  test.each([
    ["a control character in a cookie", `${OK}Set-Cookie: a=\x01b\r\n${BODY}`, {}],
    ["bare line feeds", "HTTP/1.1 200 OK\nX-A: 1\nContent-Length: 5\n\nhello", { "x-a": "1" }],
    ["bare line feeds between chunks", `${OK}Transfer-Encoding: chunked\r\n\r\n5\nhello\n0\n\n`, {}],
    ["a space before a colon", `${OK}X-Frame-Options : DENY\r\n${BODY}`, { "x-frame-options": "DENY" }],
    ["a flaw after its length", `${OK}Content-Length: 5\r\nX-A : 1\r\n\r\nhello`, { "x-a": "1" }],
    ["a line that is no header", `${OK}stray words\r\n${BODY}`, {}],
    ["a folded header", `${OK}X-A: one\r\n\ttwo\r\n${BODY}`, { "x-a": "one two" }],
    ["a repeated length", `${OK}Content-Length: 5\r\n${BODY}`, { "content-length": "5" }],
    [
      "chunks with a length",
      `${OK}Content-Length: 2\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nhello\r\n0\r\n\r\n`,
      {},
    ],
    ["100 Continue", `HTTP/1.1 100 Continue\r\n\r\n${OK}${BODY}`, {}],
  ])("with %s is read, and a POST is sent only once", async (_, reply, response_headers) => {
    for (const method of ["GET", "POST"]) {
      const url = t.site.page(raw(reply));
      expect((await t.scrape({ url, method })).body).toMatchObject({
        html: "hello",
        meta: { response_headers },
      });
      if (method === "POST") expect(t.site.visits(url)).toBe(1);
    }
  });

  test("is read on a connection that is never used again", async () => {
    const url = t.site.page(raw(`${OK}Content-Length: 5\r\n${BODY}${OK}Content-Length: 5\r\n\r\nextra`));
    await t.scrape({ url });
    const before = t.site.connections();
    expect([(await t.scrape({ url })).body.html, (await t.scrape({ url })).body.html]).toEqual([
      "hello",
      "hello",
    ]);
    expect(t.site.connections() - before).toBe(2);
  });

  test("is read over TLS, and up to the end of the connection", async () => {
    const certificate = makeCertificate("localhost");
    const site = await startTargetSite("127.0.0.1", 0, certificate);
    onTestFinished(site.close);
    trust(certificate);
    const page = "a".repeat(500_000);
    const url = site.page((request) => request.socket.end(`HTTP/1.0 200 OK\nX-A : 1\n\n${page}`));
    expect((await t.scrape({ url: url.replace("127.0.0.1", "localhost") })).body.html).toBe(page);
  });
});

test.each([
  ["lengths that differ", raw(`${OK}Content-Length: 4\r\n${BODY}`), 502],
  ["no HTTP at all", raw("220 mail ready\r\n\r\n"), 502],
  [
    "a body cut short",
    (request) => request.socket.end(`${OK}X-A : 1\r\nContent-Length: 9\r\n\r\nhello`),
    502,
  ],
  ["a body that never ends", raw(`${OK}X-A : 1\r\nContent-Length: 9\r\n\r\nhello`), 504],
])("%s still fails, at no cost", async (_, handler, status) => {
  const reply = await t.scrape({ url: t.site.page(handler), timeout_ms: status === 504 ? 300 : 30_000 });
  expect([reply.status, await t.spent()]).toEqual([status, 0]);
});

test("a cookie set over HTTP follows a redirect to HTTPS on the same host", async () => {
  const certificate = makeCertificate("127.0.0.1");
  const secure = await startTargetSite("127.0.0.1", 0, certificate);
  onTestFinished(secure.close);
  trust(certificate);
  const location = secure.page((request, response) => response.end(request.headers.cookie));
  const url = t.site.page(answer(302, "", { location, "set-cookie": "seen=1" }));
  expect((await t.scrape({ url, headers: { Cookie: "own=2; seen=0" } })).body.html).toBe("own=2; seen=1");
});

test("a redirect's address is asked for byte for byte", async () => {
  t.site.page("here", "/caf%E9");
  const url = t.site.page(
    raw("HTTP/1.1 302 Found\r\nLocation: /caf\xE9\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"),
  );
  expect((await t.scrape({ url })).body.html).toBe("here");
});

describe("a refresh", () => {
  test("on an empty page is followed", async () => {
    const end = t.site.page("<h1>Arrived</h1>");
    const byHeader = t.site.page(answer(200, "", { refresh: `0;${end}?a=1&b=2` }));
    const { body } = await t.scrape({
      url: t.site.page(refresh(`3; URL='${byHeader}?c&amp;d'`, "Redirecting…")),
    });
    expect(body).toMatchObject({
      html: "<h1>Arrived</h1>",
      meta: { final_url: `${end}?a=1&b=2`, credits_used: 1 },
    });
    expect(t.site.requests).toContain(`${new URL(byHeader).pathname}?c&d`);
  });

  test.each([
    refresh("0; url=/gone", `<p>${"Plenty to read. ".repeat(30)}</p>`),
    refresh("1800; url=/gone"),
    refresh("5"),
    `<noscript>${refresh("0; url=/gone")}</noscript>`,
    `<!-- ${refresh("0; url=/gone")} -->`,
  ])("that is not a redirect is left alone (%#)", async (html) => {
    expect((await t.scrape({ url: t.site.page(html) })).body.html).toBe(html);
  });

  test("counts as a redirect, and passes the same guard", async () => {
    const loop = t.site.page((_, response, visit) => response.end(refresh(`0; url=?${visit}`)));
    expect((await t.scrape({ url: loop })).body.error.reason).toBe("redirect");
    expect((await t.scrape({ url: t.site.page(refresh(`0; url=${t.forbidden.origin}`)) })).status).toBe(451);
    expect([t.forbidden.connections(), await t.spent()]).toEqual([0, 0]);
  });
});

describe("content", () => {
  const SITEMAP = '<?xml version="1.0"?><urlset><url><loc>https://a.example/é</loc></url></urlset>';
  const zipped = gzipSync(SITEMAP);
  const RUSSIAN = `<style>${" ".repeat(6000)}</style><meta charset="windows-1251"><p>Привет</p>`;
  const fetchAs = async (bytes, headers) =>
    (await t.scrape({ url: t.site.page(answer(200, bytes, headers)) })).body;

  test.each([
    ["a gzip file", zipped, { "content-type": "application/x-gzip" }],
    [
      "a gzip file, compressed again",
      gzipSync(zipped),
      { "content-type": "application/gzip", "content-encoding": "gzip" },
    ],
    [
      "gzip with stray bytes after it",
      Buffer.concat([zipped, Buffer.from("<!-- cached -->")]),
      { "content-encoding": "gzip" },
    ],
    ["gzip without its trailer", zipped.subarray(0, -8), { "content-encoding": "gzip" }],
    [
      "gzip in two parts, without the last trailer",
      Buffer.concat([gzipSync(SITEMAP.slice(0, 9)), gzipSync(SITEMAP.slice(9))]).subarray(0, -8),
      { "content-encoding": "gzip" },
    ],
    ["text of no stated type", SITEMAP, { "content-type": "application/octet-stream" }],
  ])("in %s is read", async (_, bytes, headers) => {
    expect((await fetchAs(bytes, headers)).html).toBe(SITEMAP);
  });

  test("is decoded by a <meta> far into the page", async () => {
    expect((await fetchAs(iconv.encode(RUSSIAN, "windows-1251"), { "content-type": "text/html" })).html).toBe(
      RUSSIAN,
    );
  });

  test.each([
    ["a PDF", "%PDF-1.7\n"],
    ["a spreadsheet", "PK\x03\x04"],
    ["an archive in gzip", gzipSync("name\0\0\0")],
    ["corrupt gzip", Buffer.concat([zipped.subarray(0, -8), Buffer.alloc(8, 1)])],
  ])("that is %s is unreadable and refunded", async (_, bytes) => {
    const { error } = await fetchAs(bytes, { "content-type": "application/octet-stream" });
    expect([error.reason, await t.spent()]).toEqual(["unreadable", 0]);
  });
});

test("a certificate whose issuer is not sent with it is named as the cause", async () => {
  const site = await startTargetSite("127.0.0.1", 0, makeCertificate("127.0.0.1", { issuedByAnother: true }));
  onTestFinished(site.close);
  expect((await t.scrape({ url: site.page("hello") })).body.error.message).toContain(
    "leaves out the intermediate",
  );
});

test("HTML that holds a NUL is parsed as browsers parse it", async () => {
  const { body } = await t.api.post("/v1/parse", t.workspace.adminKey, {
    html: "<h1>La\0mp</h1>",
    extract: { name: "h1" },
  });
  expect(body).toMatchObject({ data: { name: "Lamp" }, meta: { sources: { name: "selector" } } });
});
