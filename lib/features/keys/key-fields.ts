import { z } from "zod";
import { SCOPES, type Scope } from "@/lib/base/access/scopes";
import { invalidFields } from "@/lib/base/errors/app-error";
import { creditAmount } from "@/lib/base/input/credits";
import { lineOfText, objectId, oneOf } from "@/lib/base/input/fields";
import { instant } from "@/lib/base/input/instant";
import { fromTyped } from "@/lib/base/input/typed-number";
import { networkList } from "@/lib/base/network/read-networks";
import { domainList } from "@/lib/base/network/read-domains";
import { budgetField } from "@/lib/features/budgets/budget-view";
import { metadataField } from "./key-metadata";

const MAX_ALLOWLIST_ENTRIES = 200;
const MAX_ALLOWED_DOMAINS = 200;
const MAX_REQUEST_COST = 1_000_000_000;

const BAD_DAYS = "Use a whole number of days from 1 to 3,650.";
export const dayCount = z.preprocess(fromTyped, z.int(BAD_DAYS).min(1, BAD_DAYS).max(3650, BAD_DAYS));

const rateLimitSchema = z.strictObject({
  limit: z.int().min(1, "Allow at least 1 request.").max(100_000, "Use at most 100,000 requests."),
  window_seconds: z.int().min(1).max(86_400).default(1),
});
export type RateLimit = z.output<typeof rateLimitSchema>;

/** What creating and editing a key have in common. `null` lifts a restriction. */
export const keyFields = {
  name: lineOfText(100),
  scopes: z
    .array(oneOf(SCOPES), { error: `Give a list of scopes from: ${SCOPES.join(", ")}.` })
    .min(1, "Choose at least one scope.")
    .max(50)
    .transform((given): Scope[] => SCOPES.filter((scope) => given.includes(scope))),
  project_id: objectId.optional(),
  ip_allowlist: networkList(MAX_ALLOWLIST_ENTRIES, { emptyMeansAnywhere: true })
    .nullish()
    .describe("Addresses and CIDRs. Empty means anywhere."),
  credit_ceiling: creditAmount.nullish().describe("A lifetime limit. null is none; 0 is a ceiling."),
  expires_at: instant.nullish().describe("The key is refused from this instant."),
  rate_limit: rateLimitSchema
    .nullish()
    .describe(
      "Applies on top of the plan's rate. Shared with the keys this one replaces and is replaced by.",
    ),
  budget: budgetField,
  allowed_domains: domainList(MAX_ALLOWED_DOMAINS)
    .nullish()
    .describe("Hosts that it may fetch, each with its subdomains. Empty means any."),
  max_request_cost: creditAmount
    .refine((credits) => credits <= MAX_REQUEST_COST, "Use at most 1,000,000,000 credits.")
    .nullish()
    .describe("The most that one request or one URL may cost, paid retries included."),
  metadata: metadataField,
};

export function requireFutureExpiry(expiresAt: Date | null | undefined): void {
  if (expiresAt && expiresAt <= new Date())
    throw invalidFields({ expires_at: "Choose a time in the future." });
}

export function rateColumns(rate: RateLimit | null | undefined): {
  rateLimit: number | null;
  rateWindowSeconds: number | null;
} {
  return { rateLimit: rate?.limit ?? null, rateWindowSeconds: rate?.window_seconds ?? null };
}
