import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount, formatCredits, formatMoney } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { cn } from "@/components/ui/cn";
import type { BillingView } from "@/lib/features/billing/billing-view";
import { plansForSale } from "@/lib/features/billing/prices";
import { PLAN_LABELS } from "@/lib/features/billing/wording";
import { OPEN_STREAMS, pricing, type PlanName } from "@/lib/base/config/pricing";
import { PlanControl } from "./plan-control";
import { SampleBadge } from "./sample-badge";
import type { SectionProps } from "./section-props";

function featuresOf(plan: PlanName, billing: BillingView): string[] {
  const { monthly_credits: credits, requests_per_second: rate } = pricing().plans[plan];
  const streams = OPEN_STREAMS[plan];
  const elsewhere = plan === "free" && !billing.has_free_allowance;
  return [
    `${formatCredits(credits)} a month${elsewhere ? ", in one of your workspaces only" : ""}`,
    rate === null ? "No rate limit" : `${formatCount(rate, "request")} a second`,
    streams === null ? "Any number of open streams" : formatCount(streams, "open stream"),
  ];
}

function PlanTile({ plan, ...section }: SectionProps & { plan: PlanName }): ReactNode {
  const { billing, mayPay } = section;
  const { subscription } = billing;
  const current = billing.plan === plan;
  const listCents = pricing().plans[plan].monthly_cents ?? 0;
  const ownCents = (current && plan !== "free" ? subscription?.own_cents : null) ?? listCents;
  const next =
    subscription &&
    !subscription.renewal_failed &&
    (subscription.cancel_at ? "free" : subscription.next_plan);
  return (
    <li
      aria-label={`${PLAN_LABELS[plan]} plan`}
      className={cn("flex flex-1 flex-col gap-3 p-4", current && "bg-canvas")}
    >
      <div>
        <div className="flex items-center gap-2">
          <h3 className="font-medium">{PLAN_LABELS[plan]}</h3>
          {current && <Badge tone="accent">Current</Badge>}
          {!current && next === plan && <Badge>Next</Badge>}
        </div>
        <p className="mt-1">
          <span className="text-2xl font-semibold tracking-tight tabular-nums">{formatMoney(ownCents)}</span>
          <span className="text-dense text-muted"> a month</span>
        </p>
        {ownCents !== listCents && (
          <p className="text-muted text-xs">Your price. New subscribers pay {formatMoney(listCents)}.</p>
        )}
      </div>
      <ul className="text-dense flex-1 space-y-1.5">
        {featuresOf(plan, billing).map((feature) => (
          <li key={feature} className="flex gap-2">
            <Check className="text-muted mt-0.5 size-4 shrink-0" />
            {feature}
          </li>
        ))}
      </ul>
      {mayPay && <PlanControl {...section} plan={plan} />}
    </li>
  );
}

export function PlansCard({ isSample, ...section }: SectionProps & { isSample: boolean }): ReactNode {
  if (section.billing.plan_set_by_operator && !isSample) {
    const { plan } = section.billing;
    return (
      <Card
        title="Plan"
        description={`Whoever runs this service put this workspace on the ${PLAN_LABELS[plan]} plan. Ask them if you want to change it.`}
      />
    );
  }
  return (
    <Card
      title="Plans"
      description={`A plan's credits are spent before any that you bought. Those left at the end of the month lapse.${section.billing.taxed ? " Prices do not include tax." : ""}`}
      actions={isSample && <SampleBadge />}
      flush
    >
      <ul className="flex flex-col divide-y md:flex-row md:divide-x md:divide-y-0">
        {(["free", ...plansForSale()] as const).map((plan) => (
          <PlanTile key={plan} {...section} plan={plan} />
        ))}
      </ul>
    </Card>
  );
}
