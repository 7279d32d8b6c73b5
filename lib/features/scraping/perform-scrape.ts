import { setTimeout as sleep } from "node:timers/promises";
import type { Charge } from "@/lib/features/admission/charge";
import { extractData } from "./extraction/extract-data";
import { fetchPage } from "./fetching/fetch-page";
import { fixturePage } from "./fixture-page";
import { judgePage } from "./judge-page";
import { throughCircuit } from "./limits/circuit-breaker";
import { MemoryLease } from "./limits/memory-lease";
import { withTimeLimit } from "./limits/time-limit";
import { headerValue, type LoadedPage, type PageRequest } from "./page-request";
import { attemptCost } from "./price-scrape";
import { escalated, firstExit, type Exit } from "./proxies/choose-exit";
import { renderPage } from "./rendering/render-page";
import { describeCharge, type ScrapeReply } from "./replies";
import { FREE_RETRIES, isRetryWanted, RETRY_WINDOW_MS, retryWaitMs } from "./retry-policy";
import { DEFAULT_TIMEOUT_MS, type ScrapeInput } from "./scrape-options";
import { TargetFailure, timedOut } from "./target-failure";

interface Scrape {
  input: ScrapeInput;
  charge: Charge;
  signal: AbortSignal;
  startedAt: number;
}

function loadLivePage(input: ScrapeInput, request: PageRequest): Promise<LoadedPage> {
  const limit = {
    ms: request.timeoutMs,
    signal: request.signal,
    timeoutError: () => timedOut(request.timeoutMs),
  };
  return throughCircuit(request, () =>
    withTimeLimit(limit, async (signal) => {
      const timed = { ...request, signal };
      return judgePage(await (input.render ? renderPage(timed, input.wait_for) : fetchPage(timed)));
    }),
  );
}

async function attempt(scrape: Scrape, exit: Exit, attempts: number): Promise<ScrapeReply> {
  const { input, charge, signal } = scrape;
  const { workspaceId, mode } = charge.admission;
  const timeoutMs = input.timeout_ms ?? DEFAULT_TIMEOUT_MS;
  const request = {
    url: new URL(input.url),
    exit,
    timeoutMs,
    workspaceId,
    signal,
    memory: new MemoryLease(),
  };
  try {
    const page = mode === "live" ? await loadLivePage(input, request) : judgePage(await fixturePage(request));
    const { html, url } = page;
    const finalUrl = url.origin + url.pathname + url.search;
    return {
      url: input.url,
      http_status: page.status,
      html,
      data: input.extract
        ? await extractData({ html, url: finalUrl, extract: input.extract }, request)
        : null,
      meta: {
        ...describeCharge(charge),
        attempts,
        final_url: finalUrl,
        content_type: headerValue(page.headers, "content-type") ?? null,
        rendered: input.render ?? false,
        proxy_type: exit.tier,
        country: exit.country ?? null,
        duration_ms: Math.round(performance.now() - scrape.startedAt),
      },
    };
  } finally {
    request.memory.release();
  }
}

/** Waits out the backoff and returns true, or returns false at once when there is to be no retry. */
async function waitToRetry(scrape: Scrape, failure: TargetFailure, retriesSoFar: number): Promise<boolean> {
  const { input, charge, signal, startedAt } = scrape;
  if (!input.retry || retriesSoFar >= input.retry.max || !isRetryWanted(failure, input.retry.on))
    return false;
  if (charge.admission.mode === "test") return true;
  const waitMs = retryWaitMs(retriesSoFar, failure.details.retry_after_s);
  if (waitMs === null || performance.now() - startedAt + waitMs > RETRY_WINDOW_MS) return false;
  await sleep(waitMs, undefined, { signal }).catch(() => {
    signal.throwIfAborted();
  });
  return true;
}

/**
 * Does a scrape that was admitted at its `priceScrape`. The caller settles `charge`: anything thrown is a failure to
 * refund, billed retries included. When `signal` aborts, this throws its reason.
 */
export async function performScrape(
  input: ScrapeInput,
  charge: Charge,
  signal: AbortSignal,
): Promise<ScrapeReply> {
  const scrape = { input, charge, signal, startedAt: performance.now() };
  const isLive = charge.admission.mode === "live";
  let exit: Exit = isLive
    ? firstExit(input.proxy_type, input.country)
    : { tier: input.proxy_type ?? null, country: input.country };

  for (let retries = 0; ; retries++) {
    if (isLive && retries > FREE_RETRIES) await charge.addRetry(attemptCost(exit.tier, input.render));
    try {
      return await attempt(scrape, exit, retries + 1);
    } catch (error) {
      if (!(error instanceof TargetFailure)) throw error;
      error.details.attempts = retries + 1;
      if (!(await waitToRetry(scrape, error, retries))) throw error;
      if (input.retry?.escalate) exit = escalated(exit);
    }
  }
}
