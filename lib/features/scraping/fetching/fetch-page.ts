import type { Dispatcher } from "undici";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { checkIsText } from "../judge-page";
import { withHostSlot } from "../limits/host-slots";
import { headerValue, type LoadedPage, type PageRequest } from "../page-request";
import { nextProxy } from "../proxies/choose-exit";
import { connectionFailure } from "../target-failure";
import { decodeText } from "./decode-text";
import { dispatcherFor } from "./dispatchers";
import { readBody } from "./read-body";
import { RedirectTrail } from "./redirect-trail";

async function readText(response: Dispatcher.ResponseData, request: PageRequest): Promise<string> {
  try {
    checkIsText(response.statusCode, response.headers);
    return decodeText(await readBody(response, request), headerValue(response.headers, "content-type"));
  } catch (error) {
    // An error status says more than whatever is wrong with its body.
    if (response.statusCode >= 400) return "";
    throw error;
  }
}

/** One request and its answer. Null when the answer was a redirect, which `trail` has followed. */
async function exchange(
  dispatcher: Dispatcher,
  trail: RedirectTrail,
  request: PageRequest,
): Promise<LoadedPage | null> {
  const { url } = trail;
  const response = await dispatcher.request({
    method: "GET",
    origin: url.origin,
    path: url.pathname + url.search,
    signal: request.signal,
    headers: {
      "user-agent": scrapingSettings().SCRAPE_USER_AGENT,
      accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
      "accept-encoding": "gzip, deflate, br",
      ...trail.headers(),
    },
  });
  const { statusCode: status, headers, body } = response;
  try {
    if (trail.follow(status, headers)) return null;
    return { url, status, headers, html: await readText(response, request) };
  } finally {
    // A body that has fully arrived leaves its connection in the pool; any other is cut off.
    if (!body.destroyed) body.on("error", () => undefined).destroy();
  }
}

/** Fetches a page without a browser, following its redirects through one exit. */
export async function fetchPage(request: PageRequest): Promise<LoadedPage> {
  const dispatcher = dispatcherFor(nextProxy(request.exit));
  const trail = new RedirectTrail(request.url);
  try {
    for (;;) {
      const page = await withHostSlot(trail.url, request, () => exchange(dispatcher, trail, request));
      if (page) return page;
    }
  } catch (error) {
    throw connectionFailure(error);
  }
}
