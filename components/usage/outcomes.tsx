import type { ReactNode } from "react";
import type { ErrorCode } from "@/lib/base/errors/app-error";
import { Badge } from "../ui/badge";
import type { Option } from "../ui/segments";

/** The outcomes that a known key's request commonly has, in plain words. */
const LABELS: Partial<Record<string, string>> = {
  ok: "Served",
  pending: "In progress",
  error: "Any error",
  upstream_failed: "Target failed",
  upstream_timeout: "Target timed out",
  rate_limited: "Rate limited",
  revoked: "Key revoked",
  expired: "Key expired",
  disabled: "Key disabled",
  unauthorized_ip: "Address not allowed",
  insufficient_scope: "Scope missing",
  key_ceiling_exceeded: "Ceiling reached",
  budget_exceeded: "Budget reached",
  domain_not_allowed: "Domain not allowed",
  cost_not_allowed: "Cost not allowed",
  workspace_suspended: "Workspace suspended",
  workspace_balance: "Out of credits",
  invalid_request: "Invalid request",
  aup_violation: "Target not allowed",
  payload_too_large: "Too large",
  not_configured: "Not set up",
  not_found: "Not found",
  internal_error: "Our fault",
} satisfies Partial<Record<ErrorCode | "ok" | "pending" | "error", string>>;

export function outcomeLabel(outcome: string): string {
  return LABELS[outcome] ?? outcome;
}

export const OUTCOME_OPTIONS: Option[] = Object.keys(LABELS).map((value) => ({
  value,
  label: outcomeLabel(value),
}));

export function OutcomeBadge({ outcome, status }: { outcome: string; status: number | null }): ReactNode {
  if (status === null) return <Badge dot>{outcomeLabel(outcome)}</Badge>;
  return (
    <Badge tone={status < 400 ? "success" : status < 500 ? "warning" : "danger"} className="tabular-nums">
      {status}
      {outcome !== "ok" && <span className="max-sm:sr-only"> {outcome}</span>}
    </Badge>
  );
}
