import type { ReactNode } from "react";
import { formatCredits, formatMoney, formatNumber } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Stat, StatGroup } from "@/components/ui/stat";
import type { BillingView } from "@/lib/features/billing/billing-view";
import { PLAN_LABELS } from "@/lib/features/billing/wording";
import { priceNote } from "./price-note";

function balanceHint({ balance, plan_credits: planCredits }: BillingView): string {
  const lasting = balance - planCredits;
  if (balance < 0) return "You had spent credits that were later refunded. New credits repay this first";
  if (planCredits === 0) return "These credits never lapse";
  if (lasting === 0) return "All from this month's plan";
  return `${formatNumber(planCredits)} from this month's plan and ${formatNumber(lasting)} that never lapse`;
}

function planHint(billing: BillingView): ReactNode {
  const { plan, renewal, subscription, plan_set_by_operator: byOperator } = billing;
  if (!renewal)
    return byOperator ? "Set by whoever runs this service" : "This workspace gets no monthly credits";
  const day = <AbsoluteTime value={renewal.at} format="date" />;
  if (!subscription || plan === "free")
    return (
      <>
        Renews on {day} with {formatCredits(renewal.credits)}
      </>
    );
  if (subscription.renewal_failed) return <>Ends on {day} unless the invoice is paid</>;
  if (subscription.cancel_at)
    return (
      <>
        Ends on <AbsoluteTime value={subscription.cancel_at} format="date" />
      </>
    );
  if (Date.parse(renewal.at) <= Date.now()) return "Renewing now";
  const price =
    subscription.next_cents === null
      ? ""
      : ` for ${formatMoney(subscription.next_cents)}${priceNote(billing)}`;
  const change = subscription.next_plan === plan ? "" : ` as ${PLAN_LABELS[subscription.next_plan]}`;
  return (
    <>
      Renews{change} on {day}
      {price}
    </>
  );
}

function RunOut({ billing }: { billing: BillingView }): ReactNode {
  const { balance, credits_per_day: perDay, runs_out_at: runsOutAt } = billing;
  if (balance <= 0)
    return (
      <Stat label="Credits will last" value="None left" hint="Live requests that cost credits are refused" />
    );
  if (perDay === 0)
    return (
      <Stat label="Credits will last" value="No estimate" hint="You spent no credits in the last 7 days" />
    );
  const rate = `If you keep spending ${formatCredits(perDay)} a day`;
  if (!runsOutAt) {
    const hint = billing.renewal?.credits ? `${rate} and your plan keeps renewing` : rate;
    return <Stat label="Credits will last" value="Over a year" hint={hint} />;
  }
  const hint = billing.auto_top_up?.state === "on" ? `${rate}, without automatic top-ups` : rate;
  return <Stat label="Credits will run out" value={<RelativeTime value={runsOutAt} />} hint={hint} />;
}

export function BalanceStats({ billing }: { billing: BillingView }): ReactNode {
  return (
    <StatGroup>
      <Stat label="Credit balance" value={formatNumber(billing.balance)} hint={balanceHint(billing)} />
      <Stat label="Plan" value={PLAN_LABELS[billing.plan]} hint={planHint(billing)} />
      <RunOut billing={billing} />
    </StatGroup>
  );
}
