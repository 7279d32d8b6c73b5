import type { Budget } from "@/lib/features/budgets/budget-view";
import type { KeyView } from "./key-view";

const SUFFIX = " (copy)";
const MAX_NAME_LENGTH = 100;

export type CopiedSettings = Pick<
  KeyView,
  | "name"
  | "mode"
  | "project_id"
  | "scopes"
  | "ip_allowlist"
  | "credit_ceiling"
  | "rate_limit"
  | "allowed_domains"
  | "max_request_cost"
  | "metadata"
  | "expires_at"
> & { budget: Budget | null };

/** The settings of a duplicate of `key`. If the key expires, its duplicate lasts as long, counted from now. */
export function copySettings(key: KeyView, now = Date.now()): CopiedSettings {
  const {
    mode,
    project_id,
    scopes,
    ip_allowlist,
    credit_ceiling,
    rate_limit,
    allowed_domains,
    max_request_cost,
    metadata,
  } = key;
  const lifetime = key.expires_at && Date.parse(key.expires_at) - Date.parse(key.created_at);
  return {
    name: key.name.slice(0, MAX_NAME_LENGTH - SUFFIX.length).replace(/\p{Surrogate}$/u, "") + SUFFIX,
    mode,
    project_id,
    scopes,
    ip_allowlist,
    credit_ceiling,
    rate_limit,
    allowed_domains,
    max_request_cost,
    metadata,
    budget: key.budget && { credits: key.budget.credits, period: key.budget.period },
    expires_at: typeof lifetime === "number" ? new Date(now + lifetime).toISOString() : null,
  };
}
