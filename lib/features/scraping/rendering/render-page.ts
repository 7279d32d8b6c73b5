import { unescape } from "node:querystring";
import type { Browser, BrowserContext } from "playwright-core";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { AppError } from "@/lib/base/errors/app-error";
import { log } from "@/lib/base/log/logger";
import { withHostSlot } from "../limits/host-slots";
import type { LoadedPage, PageRequest } from "../page-request";
import { nextProxy } from "../proxies/choose-exit";
import { GuardingProxy } from "./guarding-proxy";
import { readRendered, type Visit } from "./read-rendered";
import { withBrowser } from "./shared-browser";
import { steerRequests } from "./steer-requests";

async function freshContext(
  browser: Browser,
  proxy: GuardingProxy,
  request: PageRequest,
): Promise<BrowserContext> {
  const { url, headers } = request;
  const credentials = {
    username: unescape(url.username),
    password: unescape(url.password),
    origin: url.origin,
  };
  const context = await browser.newContext({
    // Without this rule Chromium goes around the proxy for loopback and link-local addresses.
    proxy: { server: await proxy.listen(), bypass: "<-loopback>" },
    httpCredentials: url.username || url.password ? credentials : undefined,
    userAgent: headers["user-agent"] ?? scrapingSettings().SCRAPE_USER_AGENT,
    serviceWorkers: "block",
    acceptDownloads: false,
  });
  // The attempt's own time limit ends every wait, by closing the context.
  context.setDefaultTimeout(0);
  return context;
}

async function renderIn(
  browser: Browser,
  request: PageRequest,
  visit: Omit<Visit, "proxy" | "steering">,
): Promise<LoadedPage> {
  const proxy = new GuardingProxy(nextProxy(request.exit));
  let context: BrowserContext | undefined;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> | undefined => (closing ??= context?.close().catch(() => undefined));
  request.signal.addEventListener("abort", () => void close());
  try {
    context = await freshContext(browser, proxy, request);
    request.signal.throwIfAborted();
    const page = await context.newPage();
    context.on("page", (popup) => void popup.close().catch(() => undefined));
    const steering = await steerRequests(page, request);
    return await readRendered(page, { ...visit, proxy, steering });
  } finally {
    // In this order, or another render's proxy could take the port while this page still uses it.
    await close();
    proxy.close();
  }
}

/** Loads a page in a browser context of its own, which shares no cookies, storage or cache with any other. */
export async function renderPage(request: PageRequest, waitFor: string | undefined): Promise<LoadedPage> {
  const { origin, pathname, search, hash } = request.url;
  const visit = {
    url: origin + pathname + search + hash,
    waitFor,
    acceptedStatuses: request.acceptedStatuses,
    deadline: performance.now() + request.timeoutMs,
  };
  try {
    const page = await withBrowser(request, (browser) =>
      withHostSlot(request.url, request, () => renderIn(browser, request, visit)),
    );
    await request.memory.grow(page.html.length, request);
    return page;
  } catch (error) {
    if (error instanceof AppError || request.signal.aborted) throw error;
    log.error({ err: error }, "the browser failed; `hypedata doctor` may say why");
    throw new AppError("unavailable", "The browser is not working right now. Try again shortly.");
  }
}
