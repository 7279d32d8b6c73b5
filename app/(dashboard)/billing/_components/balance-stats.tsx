import type { ReactNode } from "react";
import { formatCredits, formatMoney, formatNumber } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Stat, StatGroup } from "@/components/ui/stat";
import type { BillingView } from "@/lib/features/billing/billing-view";
import { PLAN_LABELS } from "@/lib/features/billing/wording";

function balanceHint({ balance, plan_credits: planCredits }: BillingView): string {
  const lasting = balance - planCredits;
  if (lasting < 0) return `Includes ${formatNumber(-lasting)} taken back after they were spent`;
  if (planCredits === 0) return "Bought and granted credits never lapse";
  if (lasting === 0) return "All from this month's plan";
  return `${formatNumber(planCredits)} from the plan, spent first, and ${formatNumber(lasting)} that never lapse`;
}

function planHint({ plan, renewal, subscription, plan_set_by_operator: byOperator }: BillingView): ReactNode {
  if (!renewal) return byOperator ? "Set by the operator" : "No monthly credits in this workspace";
  const day = <AbsoluteTime value={renewal.at} format="date" />;
  if (!subscription || plan === "free")
    return (
      <>
        {formatCredits(renewal.credits)} again on {day}
      </>
    );
  if (subscription.renewal_failed) return <>Grace period until {day}</>;
  if (subscription.cancel_at)
    return (
      <>
        Ends on <AbsoluteTime value={subscription.cancel_at} format="date" />
      </>
    );
  if (Date.parse(renewal.at) <= Date.now()) return "Renewing now";
  const price = subscription.next_cents === null ? "" : ` for ${formatMoney(subscription.next_cents)}`;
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
  const label = "Credits run out";
  if (balance <= 0)
    return <Stat label={label} value="Now" hint="Live requests that cost credits are refused" />;
  if (perDay === 0)
    return <Stat label={label} value="Not in sight" hint="Nothing was spent in the last week" />;
  const rate = `At ${formatCredits(perDay)} a day`;
  if (!runsOutAt)
    return <Stat label={label} value="Not in sight" hint={`${rate}, over a year, counting any renewals`} />;
  const hint = billing.auto_top_up?.state === "on" ? `${rate}, not counting automatic top-ups` : rate;
  return <Stat label={label} value={<RelativeTime value={runsOutAt} />} hint={hint} />;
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
