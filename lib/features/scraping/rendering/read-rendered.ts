import type { Page, Request, Response } from "playwright-core";
import { checkIsText } from "../judge-page";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import type { LoadedPage } from "../page-request";
import { connectionFailure, TargetFailure } from "../target-failure";
import type { GuardingProxy } from "./guarding-proxy";

const MAX_SETTLING_MS = 5000;
const READ_TRIES = 3;

const SERIALISE = `(() => {
  const doctype = document.doctype ? new XMLSerializer().serializeToString(document.doctype) : "";
  const html = doctype + (document.documentElement?.outerHTML ?? "");
  return html.length > ${MAX_PAGE_BYTES} ? null : html;
})()`;

export interface Visit {
  url: string;
  waitFor: string | undefined;
  /** On the clock of `performance.now`. */
  deadline: number;
  proxy: GuardingProxy;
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

/** Measures the page where its scripts cannot tamper with the answer, so that a huge one is never sent over. */
async function serialise(page: Page): Promise<string | null> {
  const session = await page.context().newCDPSession(page);
  const { frameTree } = await session.send("Page.getFrameTree");
  const world = await session.send("Page.createIsolatedWorld", { frameId: frameTree.frame.id });
  const { result } = await session.send("Runtime.evaluate", {
    expression: SERIALISE,
    contextId: world.executionContextId,
  });
  return typeof result.value === "string" ? result.value : null;
}

async function readHtml(page: Page): Promise<string | null> {
  for (let tries = 1; ; tries++) {
    try {
      return await serialise(page);
    } catch (error) {
      // The page navigated while it was being read.
      if (tries === READ_TRIES) throw error;
      await page.waitForLoadState("domcontentloaded");
    }
  }
}

async function open(page: Page, visit: Visit, navigation: Navigation): Promise<void> {
  await page.goto(visit.url, { waitUntil: "domcontentloaded" });
  if (visit.waitFor && navigation.response?.ok()) {
    const appeared = page.locator(`css=${visit.waitFor}`).first().waitFor({ state: "attached" });
    await Promise.race([appeared, navigation.lost]);
    return;
  }
  // Many pages never fall quiet, and are complete all the same.
  const timeout = Math.max(1, Math.min(MAX_SETTLING_MS, (visit.deadline - performance.now()) / 2));
  await page.waitForLoadState("networkidle", { timeout }).catch(() => undefined);
}

/** Opens the URL in `page`, lets its scripts run, and returns the document as it then stands. */
export async function readRendered(page: Page, visit: Visit): Promise<LoadedPage> {
  const navigation = watchNavigation(page);
  let html: string | null | undefined;
  try {
    await open(page, visit, navigation);
    html = await readHtml(page);
  } catch {
    // What became of the navigation says more than Playwright's error.
  }
  const { response, failed } = navigation;
  if (visit.proxy.overrun) throw visit.proxy.overrun;
  const status = response?.status() ?? 0;
  // Chromium reports an error status with an empty body as a failed navigation.
  if (failed && !(status >= 400 && response?.request() === failed)) {
    throw (
      visit.proxy.failureOf(new URL(failed.url())) ??
      connectionFailure({ message: failed.failure()?.errorText })
    );
  }
  if (response) checkIsText(status, response.headers());
  if (!response || (html === undefined && status < 400)) {
    throw new TargetFailure("unreadable", "The browser could not show the target as a page.");
  }
  if (html === null || Buffer.byteLength(html ?? "") > MAX_PAGE_BYTES) throw tooLarge("The rendered page");
  return { url: new URL(response.url()), status, headers: response.headers(), html: html ?? "" };
}
