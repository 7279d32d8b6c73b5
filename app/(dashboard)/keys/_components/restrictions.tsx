import { CalendarClock, Coins, Gauge, Globe, Network, Receipt, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount, formatCredits, formatNumber } from "@/components/format";
import type { KeyView } from "@/lib/features/keys/key-view";
import { describeRateWindow } from "./rate-windows";

function some(entries: string[]): string {
  return (
    entries.slice(0, 3).join(", ") +
    (entries.length > 3 ? ` and ${formatNumber(entries.length - 3)} more` : "")
  );
}

const RESTRICTIONS: [LucideIcon, (key: KeyView) => string | false | null][] = [
  [Network, (key) => key.ip_allowlist.length > 0 && `IP allow-list: ${some(key.ip_allowlist)}`],
  [Globe, (key) => key.allowed_domains && `Allowed domains: ${some(key.allowed_domains)}`],
  [
    CalendarClock,
    ({ budget }) =>
      budget && `Budget: ${formatNumber(budget.used)} of ${formatCredits(budget.credits)} a ${budget.period}`,
  ],
  [Coins, (key) => key.credit_ceiling !== null && `Credit ceiling: ${formatCredits(key.credit_ceiling)}`],
  [
    Receipt,
    (key) => key.max_request_cost !== null && `Most per request: ${formatCredits(key.max_request_cost)}`,
  ],
  [
    Gauge,
    ({ rate_limit: rate }) =>
      rate && `Rate limit: ${formatCount(rate.limit, "request")} ${describeRateWindow(rate.window_seconds)}`,
  ],
];

/** An icon for each restriction that the key has, which says its value on hover. */
export function Restrictions({ apiKey }: { apiKey: KeyView }): ReactNode {
  const icons = RESTRICTIONS.flatMap(([Icon, describe]) => {
    const text = describe(apiKey);
    if (!text) return [];
    return (
      <span key={text} role="img" aria-label={text} title={text} className="relative">
        <Icon className="size-3.5" />
      </span>
    );
  });
  return <span className="text-muted flex gap-1.5 text-xs">{icons.length > 0 ? icons : "None"}</span>;
}
