import { DateTime } from "luxon";
import { readBalanceOutlook, type BalanceOutlook } from "@/lib/features/billing/read-billing";
import type { Member } from "@/lib/edges/dashboard/require-member";
import { breakDownUsage, type UsageGroup } from "@/lib/features/usage/break-down-usage";
import { compareUsage, type UsageComparison } from "@/lib/features/usage/read-usage";

const BUSIEST_KEYS = 5;
export const DEFAULT_PERIOD = "30d";
const PRESETS = [
  { value: "24h", label: "24 hours" },
  { value: "7d", label: "7 days" },
  { value: DEFAULT_PERIOD, label: "30 days" },
];
const BILLING_PERIOD = { value: "billing", label: "Billing period" };

export interface Figures extends UsageComparison {
  periods: { value: string; label: string }[];
  /** Names the same period to the Usage page. */
  query: Record<string, string>;
  busiest: UsageGroup[];
  /** Null in test mode, which spends nothing. */
  billing: BalanceOutlook | null;
}

/** The month that ends at the next renewal, if there is one and it has begun. */
function billingStart(billing: BalanceOutlook | null): string | null {
  const start =
    billing?.renewal && DateTime.fromISO(billing.renewal.at, { zone: "utc" }).minus({ months: 1 });
  return start && start.toMillis() <= Date.now() ? start.toISO() : null;
}

export async function readFigures({ actor, mode, timeZone: tz }: Member, period?: string): Promise<Figures> {
  const outlook = mode === "live" ? readBalanceOutlook(actor) : null;
  // The usage waits for the billing details only when they decide where the period starts.
  const from = period === BILLING_PERIOD.value ? billingStart(await outlook) : null;
  const range = PRESETS.find(({ value }) => value === period)?.value ?? DEFAULT_PERIOD;
  const query: Figures["query"] = from ? { from } : { range };
  const [billing, usage, busiest] = await Promise.all([
    outlook,
    // Latency is shown only in test mode, in place of credits.
    compareUsage(actor, { ...query, mode, tz, interval: "auto" }, { timed: mode === "test" }),
    breakDownUsage(actor, { ...query, mode, tz, by: "key", limit: BUSIEST_KEYS }),
  ]);
  return {
    ...usage,
    query,
    billing,
    busiest: busiest.data,
    periods: billingStart(billing) ? [...PRESETS, BILLING_PERIOD] : PRESETS,
  };
}
