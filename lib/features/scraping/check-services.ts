import { once } from "node:events";
import { connect } from "node:net";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { PROXY_TIERS, proxyPool, proxyUrl } from "./proxies/choose-exit";
import { CONNECT_TIMEOUT_MS } from "./proxies/open-connection";
import { findChromium } from "./rendering/find-chromium";
import { launchChromium } from "./rendering/shared-browser";
import { askSearxng } from "./search/ask-searxng";

export interface ServiceCheck {
  name: string;
  /** `off` is a service that the operator has not set up, which is no fault. */
  status: "ok" | "off" | "failed";
  detail: string;
}

async function check(name: string, advice: string, probe: () => Promise<string>): Promise<ServiceCheck> {
  try {
    return { name, status: "ok", detail: await probe() };
  } catch (error) {
    const [problem] = (error as Error).message.split("\n", 1);
    return { name, status: "failed", detail: `${problem?.replace(/\.$/, "") || "No connection"}. ${advice}` };
  }
}

async function reach({ hostname, port, protocol }: URL): Promise<string> {
  const socket = connect(
    Number(port) || (protocol === "https:" ? 443 : 80),
    hostname.replace(/^\[|\]$/g, ""),
  );
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
    return "Accepts connections. Its password is first tried by a scrape.";
  } finally {
    socket.destroy();
  }
}

export async function checkProxies(): Promise<ServiceCheck[]> {
  const checks = PROXY_TIERS.flatMap((tier) =>
    proxyPool(tier).map((entry) => {
      const url = new URL(proxyUrl(entry, "us"));
      return check(`Proxy ${url.host} (${tier})`, `Check PROXY_${tier.toUpperCase()}.`, () => reach(url));
    }),
  );
  if (checks.length > 0) return Promise.all(checks);
  return [
    { name: "Proxies", status: "off", detail: "Scrapes leave from this server. See PROXY_DATACENTER." },
  ];
}

export async function checkSearxng(): Promise<ServiceCheck> {
  const name = "SearXNG";
  if (!scrapingSettings().SEARXNG_URL)
    return { name, status: "off", detail: "Set SEARXNG_URL to open /v1/serp." };
  const advice =
    "Check SEARXNG_URL and the instance's settings. SearXNG answers 403 until json is added to search.formats.";
  return check(name, advice, async () => {
    const hits = await askSearxng({ q: "weather", pageno: 1 }, new AbortController().signal);
    return `A trial search gave ${hits.length} results.`;
  });
}

export async function checkChromium(): Promise<ServiceCheck> {
  const name = "Chromium";
  if (!scrapingSettings().CHROMIUM_PATH && !findChromium()) {
    return { name, status: "off", detail: "Install Chromium, or set CHROMIUM_PATH, to allow render." };
  }
  return check(
    name,
    "Check CHROMIUM_PATH; where its sandbox cannot start, see CHROMIUM_SANDBOX.",
    async () => {
      const browser = await launchChromium();
      await browser.close();
      return `Version ${browser.version()} starts from ${findChromium()}.`;
    },
  );
}
