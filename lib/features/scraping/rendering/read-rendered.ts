import type { Page, Request, Response } from "playwright-core";
import { findRefresh } from "../fetching/meta-refresh";
import { MAX_REDIRECTS, tooManyRedirects } from "../fetching/redirect-trail";
import { checkIsText, isFailingStatus } from "../judge-page";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import type { LoadedPage } from "../page-request";
import { connectionFailure, TargetFailure } from "../target-failure";
import type { GuardingProxy } from "./guarding-proxy";
import { readSnapshot, type Snapshot } from "./read-snapshot";
import type { Steering } from "./steer-requests";

const MAX_SETTLING_MS = 5000;

export interface Visit {
  url: string;
  waitFor: string | undefined;
  /** On the clock of `performance.now`. */
  deadline: number;
  acceptedStatuses: number[];
  proxy: GuardingProxy;
  steering: Steering;
}

interface Navigation {
  response?: Response;
  failed?: Request;
  /** Resolves once the top frame has failed to load, after which there is nothing to wait for. */
  lost: Promise<void>;
}

/** Follows the top frame, since scripts can send it elsewhere after it has loaded. */
function watchNavigation(page: Page): Navigation {
  const isTop = (request: Request): boolean =>
    request.isNavigationRequest() && !request.frame().parentFrame();
  page.on("response", (response) => {
    if (isTop(response.request())) Object.assign(latest, { response, failed: undefined });
  });
  const latest: Navigation = {
    lost: new Promise((resolve) => {
      page.on("requestfailed", (request) => {
        // An aborted navigation, such as a download, leaves the page as it was.
        if (!isTop(request) || request.failure()?.errorText === "net::ERR_ABORTED") return;
        latest.failed = request;
        resolve();
      });
    }),
  };
  return latest;
}

async function open(page: Page, url: string, visit: Visit, navigation: Navigation): Promise<void> {
  // A body that fails after its headers have arrived, such as one that will not inflate, never finishes loading.
  await Promise.race([page.goto(url, { waitUntil: "domcontentloaded" }), navigation.lost]);
  if (navigation.failed) return;
  if (visit.waitFor && !isFailingStatus(navigation.response?.status() ?? 0, visit.acceptedStatuses)) {
    const appeared = page.locator(`css=${visit.waitFor}`).first().waitFor({ state: "attached" });
    await Promise.race([appeared, navigation.lost]);
    return;
  }
  // Many pages never fall quiet, and are complete all the same.
  const timeout = Math.max(1, Math.min(MAX_SETTLING_MS, (visit.deadline - performance.now()) / 2));
  await Promise.race([
    page.waitForLoadState("networkidle", { timeout }).catch(() => undefined),
    navigation.lost,
  ]);
}

/** Undefined when the page could not be read. What became of the navigation says more than Playwright's error. */
async function openAndRead(
  page: Page,
  url: string,
  visit: Visit,
  navigation: Navigation,
): Promise<Snapshot | undefined> {
  try {
    await open(page, url, visit, navigation);
    return navigation.failed ? undefined : await readSnapshot(page);
  } catch {
    return undefined;
  }
}

async function toLoadedPage(
  snapshot: Snapshot | undefined,
  visit: Visit,
  { response, failed }: Navigation,
): Promise<LoadedPage> {
  const stopped = visit.proxy.overrun ?? visit.steering.refusal;
  if (stopped) throw stopped;
  const status = response?.status() ?? 0;
  const errorText = failed?.failure()?.errorText;
  const isFailing = isFailingStatus(status, visit.acceptedStatuses);
  // Chromium reports an error status with an empty body as a failed navigation.
  const isBodiless =
    response?.request() === failed && (isFailing || /RESPONSE_CODE_FAILURE/.test(errorText ?? ""));
  if (failed && !isBodiless)
    throw visit.proxy.failureOf(new URL(failed.url())) ?? connectionFailure({ message: errorText });
  if (response && !isFailing) checkIsText(status, response.headers());
  if (!response || (!snapshot && !isFailing && !isBodiless)) {
    throw new TargetFailure("unreadable", "The browser could not show the target as a page.");
  }
  const html = snapshot ? snapshot.html : "";
  if (html === null || Buffer.byteLength(html) > MAX_PAGE_BYTES) throw tooLarge("The rendered page");

  const url = new URL(response.url());
  visit.steering.checkArrival(url);
  // Only the full set of headers has the cookies. Chromium may never report it for a load that failed.
  const headers = failed ? response.headers() : await response.allHeaders();
  const isOwnAddress = snapshot?.address.startsWith(`${url.origin}/`);
  return { url, status, headers, html, baseUrl: isOwnAddress ? snapshot?.address : undefined };
}

/** Opens the URL in `page`, lets its scripts run, and returns the document as it then stands. */
export async function readRendered(page: Page, visit: Visit): Promise<LoadedPage> {
  const navigation = watchNavigation(page);
  let { url } = visit;
  for (let refreshes = 0; refreshes <= MAX_REDIRECTS; refreshes++) {
    const loaded = await toLoadedPage(await openAndRead(page, url, visit, navigation), visit, navigation);
    // A refresh with a delay has not happened yet, and there is no need to sit the delay out.
    const refresh = findRefresh(loaded);
    if (!refresh) return loaded;
    url = refresh.href;
  }
  throw tooManyRedirects();
}
