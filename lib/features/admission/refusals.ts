import { AppError } from "@/lib/base/errors/app-error";
import { readToken, type KeyIdentity } from "@/lib/features/keys/token";
import type { Decision, RequestRow } from "./batch-rows";
import { countAdmission } from "./metrics";
import { domainNotAllowed } from "./allowed-domains";
import { PERIOD_ADJECTIVES } from "@/lib/features/budgets/periods";
import { GRACE_ENDED_REASON } from "@/lib/features/keys/key-status";

/** The two key checks that need no database. */
export function identifyKey(token: string | null | undefined): KeyIdentity {
  const identity = token ? readToken(token) : null;
  if (identity) return identity;
  const error = token
    ? new AppError(
        "malformed_token",
        "This is not an API key. Keys are hd_live_ or hd_test_ and 32 more characters.",
      )
    : new AppError(
        "missing_credentials",
        "Send an API key in the Authorization header, after the word Bearer.",
      );
  countAdmission(error.code);
  throw error;
}

export function unknownKey(): AppError {
  return new AppError("unknown_key", "No such API key. Check that it was copied whole.");
}

const utc = (time: string | undefined): string => new Date(time ?? 0).toISOString();

/** The error for a decision against the key, or null when the key passed its checks. */
export function keyRefusal({ outcome, detail, balance }: Decision, request: RequestRow): AppError | null {
  switch (outcome) {
    case "revoked":
      return new AppError(outcome, "This key was revoked.", {
        revoked_at: utc(detail?.revoked_at),
        reason: detail?.reason ?? GRACE_ENDED_REASON,
      });
    case "expired":
      return new AppError(outcome, "This key has expired.", { expired_at: utc(detail?.expired_at) });
    case "disabled":
      return new AppError(outcome, "This key is disabled. Enable it in the dashboard to use it again.");
    case "workspace_suspended":
      return new AppError(outcome, "This key's workspace is suspended. Its owners can sign in to read why.");
    case "unauthorized_ip":
      return new AppError(
        outcome,
        `${request.ip ?? "The caller's address"} is not on this key's allow-list.`,
      );
    case "insufficient_scope":
      return new AppError(outcome, `This key lacks the ${request.scope} scope.`, {
        required_scope: request.scope,
      });
    case "domain_not_allowed":
      return domainNotAllowed(request.domain ?? "");
    case "cost_not_allowed": {
      const cost = request.cost + (request.paid ?? 0);
      const what = request.paid ? "With what it has cost so far, this request" : "This request";
      const message = `${what} would cost ${cost}, and this key's limit for one request is ${detail?.max_request_cost}.`;
      return new AppError(outcome, message, { ...detail });
    }
    case "rate_limited": {
      const waitMs = Math.ceil((detail?.wait_us ?? 0) / 1000);
      const seconds = Math.ceil(waitMs / 1000);
      const details = { retry_after_s: seconds, retry_after_ms: waitMs };
      return new AppError(outcome, `Too many requests. Try again in ${seconds} s.`, details);
    }
    case "key_ceiling_exceeded": {
      const message = `This key has used ${detail?.credits_used} of its ceiling of ${detail?.credit_ceiling} credits.`;
      return new AppError(outcome, message, { ...detail });
    }
    case "budget_exceeded": {
      const { level, credits, used, period = "month" } = detail ?? {};
      const resetsAt = utc(detail?.resets_at);
      const whose = level === "key" ? "This key" : "This key's project";
      const message = `${whose} has used ${used} of its ${PERIOD_ADJECTIVES[period]} budget of ${credits} credits, and this request costs ${request.cost}. The budget resets at ${resetsAt}.`;
      return new AppError(outcome, message, { level, resets_at: resetsAt });
    }
    case "workspace_balance":
      return new AppError(
        outcome,
        `This request costs ${request.cost}, and the balance is ${balance}. Add credits.`,
        {
          balance,
        },
      );
    default:
      return null;
  }
}
