import { z } from "zod";
import { SCOPES } from "@/lib/base/access/scopes";
import { ERROR_CODES, type ErrorCode } from "@/lib/base/errors/app-error";
import type { ErrorRow } from "./document";

const MEANINGS: Record<ErrorCode, string> = {
  missing_credentials: "No key was sent.",
  malformed_token: "What was sent is not in the key format.",
  unknown_key: "There is no such key.",
  revoked: "The key was revoked.",
  expired: "The key has expired.",
  disabled: "The key is disabled.",
  invalid_service_token: "The operator's service token is missing or wrong.",
  invalid_signature: "The request's signature is missing or invalid.",
  unauthorized_ip: "The caller is outside the key's allow-list.",
  insufficient_scope: "The key lacks the route's scope.",
  workspace_suspended: "The operator has suspended the key's workspace.",
  domain_not_allowed: "The target, or a page it led to, is outside the key's allowed domains.",
  cost_not_allowed: "The request would cost more than the key's max_request_cost.",
  forbidden: "This action is not available to API keys, or not to test keys.",
  rate_limited: "The plan's or the key's rate limit was exceeded, or too many streams are open.",
  key_ceiling_exceeded: "The request would exceed the key's credit ceiling, the most it may ever spend.",
  budget_exceeded: "The cost would pass the budget of the key or of its project.",
  workspace_balance: "The cost is more than the balance.",
  invalid_request: "A field is invalid or unknown.",
  not_found: "The resource does not exist in this workspace.",
  conflict: "The request conflicts with the resource's current state.",
  idempotency_conflict: "The Idempotency-Key was used for another request.",
  payload_too_large: "The request exceeds a size limit.",
  aup_violation: "The target is a blocked domain or a private address.",
  internal_error: "Something went wrong on our side. Quote the trace id if you report it.",
  not_configured: "The request needs a feature that is not available on this service.",
  upstream_failed: "The target failed. Nothing was charged.",
  unavailable: "The key cannot be checked or charged right now.",
  upstream_timeout: "The target was too slow. Nothing was charged.",
};

export const ERROR_ROWS: ErrorRow[] = (Object.keys(MEANINGS) as ErrorCode[])
  .map((code) => ({ code, ...ERROR_CODES[code], description: MEANINGS[code] }))
  .sort((a, b) => a.status - b.status);

const details = z.object({
  docs_url: z.string().describe("The page that explains this code, and what to do about it."),
  fields: z.record(z.string(), z.string()).describe("With invalid_request: a message for each field."),
  retry_after_s: z.number().describe("Wait at least this long before trying again."),
  required_scope: z.enum(SCOPES).describe("With insufficient_scope."),
  revoked_at: z.iso.datetime().describe("With revoked."),
  reason: z.string().nullable().describe("Why the key was revoked, or why the target failed."),
  expired_at: z.iso.datetime().describe("With expired."),
  credit_ceiling: z.int().describe("With key_ceiling_exceeded."),
  credits_used: z.int().describe("With key_ceiling_exceeded."),
  level: z.enum(["key", "project"]).describe("With budget_exceeded: whose budget it is."),
  resets_at: z.iso.datetime().describe("With budget_exceeded."),
  domain: z.string().describe("With domain_not_allowed."),
  max_request_cost: z.int().describe("With cost_not_allowed."),
  balance: z.int().describe("With workspace_balance."),
  http_status: z.int().describe("The target's status, if it answered."),
  attempts: z.int().describe("How often the target was tried."),
  job_id: z.string().describe("Where the results are, when a stream can no longer be resumed."),
});

export const errorSchema = z
  .object({
    error: z.object({
      code: z.string().describe("One of the listed error codes. More may be added."),
      message: z.string(),
      retryable: z.boolean().describe("Whether the same request may work later."),
      trace_id: z.string().describe("The request's id. Search for it on the dashboard's Requests page."),
      ...details.partial().shape,
    }),
  })
  .meta({ id: "Error" });
