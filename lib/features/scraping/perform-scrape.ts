import { setTimeout as sleep } from "node:timers/promises";
import type { Charge } from "@/lib/features/admission/charge";
import { AppError } from "@/lib/base/errors/app-error";
import { fetchPage } from "./fetching/fetch-page";
import { fixturePage } from "./fixture-page";
import { judgePage } from "./judge-page";
import { throughCircuit } from "./limits/circuit-breaker";
import { MemoryLease } from "./limits/memory-lease";
import { withTimeLimit } from "./limits/time-limit";
import { flattenHeaders, headerValue, type LoadedPage, type PageRequest } from "./page-request";
import { attemptCost } from "./price-scrape";
import { escalated, firstExit, type Exit } from "./proxies/choose-exit";
import { readContent } from "./read-content";
import { renderPage } from "./rendering/render-page";
import { describeCharge, type ScrapeReply } from "./replies";
import { outgoingRequest } from "./request-options";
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
      return judgePage(
        await (input.render ? renderPage(timed, input.wait_for) : fetchPage(timed)),
        request.acceptedStatuses,
      );
    }),
  );
}

async function attempt(scrape: Scrape, exit: Exit, attempts: number): Promise<ScrapeReply> {
  const { input, charge, signal } = scrape;
  const { workspaceId, mode, allowedDomains } = charge.admission;
  const timeoutMs = input.timeout_ms ?? DEFAULT_TIMEOUT_MS;
  const request: PageRequest = {
    url: new URL(input.url),
    exit,
    timeoutMs,
    workspaceId,
    signal,
    memory: new MemoryLease(),
    acceptedStatuses: input.accept_status ?? [],
    allowedDomains,
    ...outgoingRequest(input),
  };
  try {
    const page =
      mode === "live"
        ? await loadLivePage(input, request)
        : judgePage(await fixturePage(request, input), request.acceptedStatuses);
    const { html, url } = page;
    const finalUrl = url.origin + url.pathname + url.search;
    const contentType = headerValue(page.headers, "content-type");
    const source = { html, url: page.baseUrl ?? finalUrl, contentType };
    const { data, sources, ...otherFormats } = await readContent(source, input, charge, signal);
    return {
      url: input.url,
      http_status: page.status,
      ...((input.formats?.includes("html") ?? true) && { html }),
      ...otherFormats,
      data,
      meta: {
        ...describeCharge(charge),
        attempts,
        final_url: finalUrl,
        content_type: contentType ?? null,
        rendered: input.render ?? false,
        proxy_type: exit.tier,
        country: exit.country ?? null,
        duration_ms: Math.round(performance.now() - scrape.startedAt),
        response_headers: flattenHeaders(page.headers),
        sources,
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

/** Whether the request may change something at the target, and its caller has not asked for it to be repeated. */
export function mustNotRepeat({ method, retry }: ScrapeInput): boolean {
  return method === "POST" && !retry?.max;
}

/** Clients repeat whatever is marked retryable, and the target may already have acted on this request. */
function withoutRetry(error: unknown): unknown {
  if (!(error instanceof AppError) || error.details.reason === "circuit_open") return error;
  return new AppError(error.code, error.message, { ...error.details, retryable: false });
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
      if (error instanceof TargetFailure) error.details.attempts = retries + 1;
      if (mustNotRepeat(input)) throw withoutRetry(error);
      if (!(error instanceof TargetFailure)) throw error;
      if (!(await waitToRetry(scrape, error, retries))) throw error;
      if (input.retry?.escalate) exit = escalated(exit);
    }
  }
}
