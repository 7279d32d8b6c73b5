import { DAY_MS } from "@/lib/base/time/durations";
import type { ReplayView } from "@/lib/features/replay/replay-view";
import { formatCount, formatNumber } from "../format";

const REASONS: Partial<Record<string, (value: string | null) => string>> = {
  unauthorized_ip: (ip) => `from ${ip ?? "an unknown address"}`,
  insufficient_scope: (scope) => `for the ${scope} scope`,
  domain_not_allowed: (domain) => `for ${domain}`,
  cost_not_allowed: () => "over the most per request",
  rate_limited: () => "over the rate limit",
  key_ceiling_exceeded: () => "over the credit ceiling",
  budget_exceeded: () => "over the budget",
};

/** As in "from 203.0.113.7". */
export function describeCause({ code, value }: ReplayView["causes"][number]): string {
  return REASONS[code]?.(value) ?? `with ${code}`;
}

/** "This would have refused 412 of 90,310 requests in the last 30 days, all from 203.0.113.7." */
export function describeReplay({
  from,
  to,
  complete,
  requests,
  refused,
  causes: [cause],
}: ReplayView): string {
  const days = `in the last ${formatCount(Math.round((Date.parse(to) - Date.parse(from)) / DAY_MS), "day")}`;
  if (requests === 0)
    return `There are no requests ${complete ? days : "in the newest part of the log"} to try this on.`;
  const read = complete
    ? `${formatCount(requests, "request")} ${days}`
    : `the newest ${formatCount(requests, "request")}`;
  if (!cause) return `This would have refused 0 of ${read}.`;
  const reason = cause.requests === refused ? `, ${refused > 1 ? "all " : ""}${describeCause(cause)}` : "";
  return `This would have refused ${formatNumber(refused)} of ${read}${reason}.`;
}
