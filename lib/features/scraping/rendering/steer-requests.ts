import type { Page } from "playwright-core";
import { invalidFields, type AppError } from "@/lib/base/errors/app-error";
import { cookiePairs } from "../fetching/redirect-trail";
import type { PageRequest } from "../page-request";
import { checkDestination, sharesCredentials } from "../target-url";

export interface Steering {
  /** Set once the page has tried to go somewhere that its key may not. */
  refusal?: AppError;
  /** Throws if the page has ended up in such a place all the same, as it might from a prefetch. */
  checkArrival(url: URL): void;
}

/** The browser sends cookies from its own store, and keeps them to the one host from there. */
async function storeCookies(page: Page, url: URL, header: string): Promise<void> {
  const place = { url: url.origin, secure: url.protocol === "https:" };
  const cookies = [...cookiePairs(header)].map(([name, pair]) => ({
    ...place,
    name,
    value: pair.slice(pair.indexOf("=") + 1),
  }));
  await page
    .context()
    .addCookies(cookies)
    .catch(() => {
      throw invalidFields({
        "headers.Cookie":
          "The browser refuses these cookies. Write name=value; name=value, at most 4 KB each.",
      });
    });
}

/**
 * Holds a page's own navigation to the key's allowed domains, and adds the caller's headers to its requests. This uses
 * Chromium's interception directly, because Playwright's does not pause at each step of a redirect.
 */
export async function steerRequests(page: Page, request: PageRequest): Promise<Steering> {
  const { url: start, allowedDomains } = request;
  const { cookie, "user-agent": _setOnContext, "accept-encoding": _leftToBrowser, ...own } = request.headers;
  const { authorization: _keptToOrigin, ...forAnyHost } = own;
  const steering: Steering = { checkArrival: (url) => checkDestination(url, allowedDomains) };
  if (cookie) await storeCookies(page, start, cookie);
  const hasHeaders = Object.keys(own).length > 0;
  if (!hasHeaders && allowedDomains.length === 0) return steering;

  const session = await page.context().newCDPSession(page);
  const { frameTree } = await session.send("Page.getFrameTree");

  async function steer(
    requestId: string,
    url: URL,
    sent: Record<string, string>,
    isNavigation: boolean,
  ): Promise<unknown> {
    try {
      if (isNavigation) steering.checkArrival(url);
    } catch (error) {
      steering.refusal ??= error as AppError;
      return session.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" });
    }
    // Scripts, pictures and frames from other hosts get none of the caller's headers.
    const added = sharesCredentials(start, url) ? own : isNavigation ? forAnyHost : {};
    const kept = Object.entries(sent).filter(([name]) => !Object.hasOwn(added, name.toLowerCase()));
    const headers = [...kept, ...Object.entries(added)].map(([name, value]) => ({ name, value }));
    return session.send("Fetch.continueRequest", {
      requestId,
      ...(Object.keys(added).length > 0 && { headers }),
    });
  }

  session.on("Fetch.requestPaused", ({ requestId, request: { url, headers }, frameId, resourceType }) => {
    const isNavigation = resourceType === "Document" && frameId === frameTree.frame.id;
    // This fails when the page has closed or dropped the request meanwhile.
    steer(requestId, URL.parse(url) ?? new URL("about:blank"), headers, isNavigation).catch(() => undefined);
  });
  await session.send("Fetch.enable", { patterns: [hasHeaders ? {} : { resourceType: "Document" }] });
  return steering;
}
