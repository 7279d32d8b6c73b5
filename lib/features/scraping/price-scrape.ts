import { pricing } from "@/lib/base/config/pricing";
import { invalidFields } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import { REDIRECT_STATUSES } from "./fetching/redirect-trail";
import { firstExit, type ProxyTier } from "./proxies/choose-exit";
import { checkContentOptions } from "./read-content";
import { requireChromium } from "./rendering/find-chromium";
import { RETRY_WINDOW_MS } from "./retry-policy";
import { DEFAULT_TIMEOUT_MS, type ScrapeInput } from "./scrape-options";
import { checkHost, domainOf, redactTarget } from "./target-url";

export interface ScrapePrice {
  cost: number;
  /** The longest that `performScrape` can take. */
  timeLimitMs: number;
  /** The URL without its credentials, for the request log. */
  target: string;
  domain: string;
}

/** A rendered page through a dear proxy costs the higher of the two prices, not their sum. */
export function attemptCost(tier: ProxyTier | null | undefined, render = false): number {
  const { costs } = pricing();
  return Math.max(render ? costs.render : costs.fetch, !tier || tier === "datacenter" ? 0 : costs[tier]);
}

function checkOptionsAgree({ render, wait_for, method, body, accept_status }: ScrapeInput): void {
  if (wait_for && !render) throw invalidFields({ wait_for: "This needs render to be true." });
  if (body !== undefined && method !== "POST")
    throw invalidFields({ body: 'This needs method to be "POST".' });
  if (!render) return;
  if (method === "POST") throw invalidFields({ method: "A rendered page is always opened with GET." });
  if (accept_status?.some((status) => REDIRECT_STATUSES.has(status)))
    throw invalidFields({
      accept_status: "A browser always follows redirects. Leave render out to get the redirect itself.",
    });
}

/** What to admit a scrape with. Does no I/O, and throws whatever can be refused before a charge: 400, 451 and 501. */
export function priceScrape(input: ScrapeInput, mode: Mode): ScrapePrice {
  checkOptionsAgree(input);
  const contentMs = checkContentOptions(input, mode);
  const url = new URL(input.url);
  checkHost(url.hostname);
  if (mode === "live") {
    firstExit(input.proxy_type, input.country);
    if (input.render) requireChromium();
  }
  return {
    cost: attemptCost(input.proxy_type, input.render),
    timeLimitMs: (input.timeout_ms ?? DEFAULT_TIMEOUT_MS) + (input.retry ? RETRY_WINDOW_MS : 0) + contentMs,
    target: redactTarget(url),
    domain: domainOf(url.hostname),
  };
}
