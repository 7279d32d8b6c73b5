import type { RequestView } from "@/lib/features/usage/requests/request-view";

export interface Explanation {
  cause: string;
  advice: string;
  /** Where it is put right. */
  remedy?: { label: string; href: string; editsKey?: true };
}

/** Why a request was refused or failed, and what to do. Null for one that was served or is running. */
export function explainOutcome(request: RequestView): Explanation | null {
  const { outcome, key_id: keyId, ip, scope, target_status: targetStatus } = request;
  const caller = ip ?? "The caller's address";
  const editKey = (label: string): Explanation["remedy"] => ({
    label,
    href: `/keys/${keyId}?do=edit`,
    editsKey: true,
  });
  const openKey = { label: "Open the key", href: `/keys/${keyId}` };
  const refunded = request.refunded > 0 ? " The charge was refunded." : "";
  switch (outcome) {
    case "ok":
    case "pending":
      return null;
    case "unauthorized_ip":
      return {
        cause: `${caller} is not on this key's allow-list`,
        advice: "If the address is yours, add it. If it is not, someone else has the key: rotate it.",
        remedy: editKey("Add it"),
      };
    case "insufficient_scope":
      return {
        cause: `This key lacks the ${scope} scope`,
        advice: "Add the scope, or use a key that has it.",
        remedy: editKey("Add the scope"),
      };
    case "revoked":
      return {
        cause: `This key was revoked, and ${ip ?? "a caller"} still tried it`,
        advice: "The request was refused. If it came from your application, update it to use an active key.",
        remedy: openKey,
      };
    case "expired":
      return {
        cause: "This key had expired",
        advice: "Update your application to use an active key.",
        remedy: openKey,
      };
    case "disabled":
      return {
        cause: "This key was disabled",
        advice: "Enable the key to use it again.",
        remedy: openKey,
      };
    case "key_ceiling_exceeded":
      return {
        cause: "This request would have exceeded the key's credit ceiling",
        advice: "Raise the ceiling or remove it.",
        remedy: editKey("Raise the ceiling"),
      };
    case "budget_exceeded":
      return {
        cause: "This request would have exceeded the budget of the key or its project",
        advice: "Raise the budget, or wait for it to reset.",
        remedy: openKey,
      };
    case "domain_not_allowed":
      return {
        cause: "The target, or a page it led to, is outside this key's allowed domains",
        advice: `If the key should fetch it, allow its domain.${refunded}`,
        remedy: editKey("Allow the domain"),
      };
    case "cost_not_allowed":
      return {
        cause: "This request would have cost more than this key allows for one request",
        advice: "Use cheaper options, or raise the limit.",
        remedy: editKey("Raise the limit"),
      };
    case "workspace_suspended":
      return { cause: "This workspace was suspended", advice: "Its keys are refused until it is resumed." };
    case "workspace_balance":
      return {
        cause: "The balance did not cover this request",
        advice: "Add credits, or turn on automatic top-ups.",
        remedy: { label: "Add credits", href: "/billing" },
      };
    case "rate_limited":
      return {
        cause: "Requests came faster than the rate limit",
        advice:
          "Wait for Retry-After before trying again. Your plan has a rate limit, and a key can have its own. Test keys have a fixed limit.",
        remedy: openKey,
      };
    case "upstream_failed":
      return {
        cause: targetStatus
          ? `The target failed, with status ${targetStatus}`
          : "The target could not be fetched",
        advice: `Try again with retries, rendering or another proxy type.${refunded}`,
      };
    case "upstream_timeout":
      return {
        cause: "The target did not answer in time",
        advice: `Raise timeout_ms, or ask for retries.${refunded}`,
      };
    case "aup_violation":
      return {
        cause: "The target is a blocked domain or a private address",
        advice: `Check the URL and where it redirects.${refunded}`,
      };
    case "not_configured":
      return {
        cause: "This request needs a feature that is not available on this service",
        advice: `The error message names the feature. Leave that option out, or ask whoever runs this service to enable it.${refunded}`,
      };
    case "internal_error":
    case "unavailable":
      return {
        cause: "The request could not be finished on our side",
        advice: `Send it again, and quote the trace id if it keeps failing.${refunded}`,
      };
    default:
      return {
        cause: "The request could not be accepted as it was sent",
        advice: request.message
          ? `The caller was told: ${request.message}${refunded}`
          : `The error message in the response says what to change.${refunded}`,
      };
  }
}
