import { z } from "zod";
import { oneOf } from "@/lib/base/input/fields";
import { cssSelector, extractField } from "./extraction/extract-field";
import { countryCode, fromQuery, listFromQuery, webUrl } from "./option-fields";
import { PROXY_TIERS } from "./proxies/choose-exit";
import {
  acceptStatusField,
  bodyField,
  formatsField,
  headersField,
  methodField,
  parserField,
} from "./request-options";
import { FREE_RETRIES } from "./retry-policy";
import { RETRY_REASONS } from "./target-failure";

export const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_TIMEOUT_MS = 120_000;
const MAX_RETRIES = 10;

const render = z.boolean("Use true or false.").describe("Load the page in a browser and run its scripts.");

const timeoutMs = z
  .int()
  .min(1)
  .max(MAX_TIMEOUT_MS)
  .describe("The time for each attempt; 30,000 by default.");

const retry = z.strictObject(
  {
    on: z
      .array(oneOf(RETRY_REASONS))
      .max(20)
      .default([...RETRY_REASONS]),
    max: z.int().min(0).max(MAX_RETRIES).default(FREE_RETRIES).describe("Retries after the first attempt."),
    escalate: z.boolean().default(false).describe("Move up one configured proxy tier with each retry."),
  },
  { error: ({ code }) => (code === "invalid_type" ? 'Give a JSON object such as {"max": 2}.' : undefined) },
);

/** Everything but the URL. None has a default here, so that one set can be laid over another, and parsed twice. */
export const scrapeOptionFields = {
  render: render.optional(),
  wait_for: cssSelector.describe("With render: wait until this CSS selector matches.").optional(),
  proxy_type: oneOf(PROXY_TIERS).optional(),
  country: countryCode.optional(),
  extract: extractField.optional(),
  retry: retry.optional(),
  timeout_ms: timeoutMs.optional(),
  headers: headersField.optional(),
  method: methodField.optional(),
  body: bodyField.optional(),
  accept_status: acceptStatusField.optional(),
  formats: formatsField.optional(),
  parser: parserField.optional(),
};

export const scrapeInput = z.strictObject({ url: webUrl, ...scrapeOptionFields });

export const scrapeQuery = scrapeInput.extend({
  render: fromQuery(
    z.preprocess((value) => (value === 0 || value === 1 ? value === 1 : value), render),
  ).optional(),
  extract: fromQuery(extractField).optional(),
  retry: fromQuery(retry).optional(),
  timeout_ms: fromQuery(timeoutMs).optional(),
  headers: fromQuery(headersField).optional(),
  accept_status: listFromQuery(acceptStatusField).optional(),
  formats: listFromQuery(formatsField).optional(),
});

export type ScrapeInput = z.output<typeof scrapeInput>;
