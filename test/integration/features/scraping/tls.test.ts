import { describe, expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { startForwardProxy } from "../../../fakes/forward-proxy";
import { redirectTo, startTargetSite } from "../../../fakes/target-site";
import { makeCertificate, trust } from "../../../support/certificate";
import { useScraping } from "../../../support/scraping";

const t = useScraping();
const proxyCertificate = makeCertificate("127.0.0.1");

/** The site is reached by name, while a proxy is given its address. */
async function startSecureSite(certificate) {
  const site = await startTargetSite("127.0.0.1", 0, certificate);
  onTestFinished(site.close);
  const url = site.page((request, response) => response.end(`<h1>${request.socket.servername}</h1>`));
  return { site, url: url.replace("127.0.0.1", "localhost") };
}

async function useProxy(options) {
  const proxy = await startForwardProxy(options);
  onTestFinished(proxy.close);
  applySettings({ PROXY_DATACENTER: proxy.url });
  return proxy;
}

describe.each([
  ["directly", undefined],
  ["through a proxy", {}],
  ["through an HTTPS proxy", { certificate: proxyCertificate }],
])("HTTPS %s", (_, proxyOptions) => {
  test("is fetched after a redirect from HTTP, naming the host in the handshake", async () => {
    const certificate = makeCertificate("localhost");
    const { site, url } = await startSecureSite(certificate);
    const proxy = proxyOptions && (await useProxy(proxyOptions));
    trust(certificate, proxyCertificate);
    const { status, body } = await t.scrape({ url: t.site.page(redirectTo(url)) });
    expect([status, JSON.stringify(body)]).toEqual([200, expect.stringContaining("<h1>localhost</h1>")]);
    expect(proxy?.tunnels.at(-1).to).toBe(proxy && `127.0.0.1:${site.port}`);
  });

  test.each([
    ["that nobody vouches for", makeCertificate("localhost"), false],
    ["that has expired", makeCertificate("localhost", { expired: true }), true],
    ["for the address and not the name", makeCertificate("127.0.0.1"), true],
  ])("with a certificate %s gets no request, no retry and no charge", async (_, certificate, trusted) => {
    const { site, url } = await startSecureSite(certificate);
    if (proxyOptions) await useProxy(proxyOptions);
    trust(proxyCertificate, ...(trusted ? [certificate] : []));
    const { status, body } = await t.scrape({ url, retry: { max: 2 } });
    expect([status, body.error.message]).toEqual([502, expect.stringContaining("certificate")]);
    expect([site.requests, site.connections(), await t.spent()]).toEqual([[], 1, 0]);
  });
});

test("a proxy whose certificate nobody vouches for is asked for no tunnel", async () => {
  const proxy = await useProxy({ certificate: proxyCertificate });
  expect((await t.scrape({ url: t.site.page("Here") })).status).toBe(502);
  expect(proxy.tunnels).toEqual([]);
});
