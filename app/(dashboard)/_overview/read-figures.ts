import { DateTime } from "luxon";
import type { BillingView } from "@/lib/features/billing/billing-view";
import { readBilling } from "@/lib/features/billing/read-billing";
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
  billing: BillingView | null;
}

/** The month that ends at the next renewal, if there is one and it has begun. */
function billingStart(billing: BillingView | null): string | null {
  const start =
    billing?.renewal && DateTime.fromISO(billing.renewal.at, { zone: "utc" }).minus({ months: 1 });
  return start && start.toMillis() <= Date.now() ? start.toISO() : null;
}

export async function readFigures({ actor, mode, timeZone: tz }: Member, period?: string): Promise<Figures> {
  const billing = mode === "live" ? await readBilling(actor) : null;
  const from = billingStart(billing);
  const range = PRESETS.find(({ value }) => value === period)?.value ?? DEFAULT_PERIOD;
  const query: Figures["query"] = from && period === BILLING_PERIOD.value ? { from } : { range };
  const [usage, busiest] = await Promise.all([
    compareUsage(actor, { ...query, mode, tz, interval: "auto" }),
    breakDownUsage(actor, { ...query, mode, tz, by: "key", limit: BUSIEST_KEYS }),
  ]);
  return {
    ...usage,
    query,
    billing,
    busiest: busiest.data,
    periods: from ? [...PRESETS, BILLING_PERIOD] : PRESETS,
  };
}
