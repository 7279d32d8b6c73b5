import type { ReactNode } from "react";
import { formatCredits, formatMoney } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog, FormDialog } from "@/components/forms/form-dialog";
import { AbsoluteTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import type { BillingView } from "@/lib/features/billing/billing-view";
import { PLAN_LABELS } from "@/lib/features/billing/wording";
import { pricing, type PlanName } from "@/lib/base/config/pricing";
import {
  cancelSubscriptionAction,
  changePlanAction,
  resumeSubscriptionAction,
  subscribeAction,
} from "../actions";
import type { SectionProps } from "./section-props";

type PlanProps = SectionProps & { plan: PlanName };

function atRenewal({ renewal }: BillingView): ReactNode {
  return renewal ? <AbsoluteTime value={renewal.at} format="date" /> : "the renewal";
}

function limitsOf(plan: PlanName): string {
  const rate = pricing().plans[plan].requests_per_second;
  return rate === null ? "" : ` Requests above ${rate} a second are then refused.`;
}

function CancelDialog({ workspaceId, billing }: SectionProps): ReactNode {
  const when = billing.subscription?.renewal_failed ? (
    "The subscription ends now, and its open invoice is withdrawn."
  ) : (
    <>
      {PLAN_LABELS[billing.plan]} and its credits last until {atRenewal(billing)}, and nothing more is
      charged.
    </>
  );
  return (
    <ConfirmDialog
      title="Cancel the subscription?"
      description={
        <>
          {when}
          {limitsOf("free")} Bought credits stay.
        </>
      }
      trigger={<Button>Cancel subscription</Button>}
      action={cancelSubscriptionAction.bind(null, workspaceId)}
      submitLabel="End subscription"
      success="Subscription cancelled"
    />
  );
}

function ChangeDialog({ workspaceId, billing, plan }: PlanProps): ReactNode {
  const upgrade = billing.subscription?.upgrades.find((offer) => offer.plan === plan);
  const label = `${upgrade ? "Upgrade" : "Downgrade"} to ${PLAN_LABELS[plan]}`;
  const monthly = formatMoney(pricing().plans[plan].monthly_cents ?? 0);
  const description = upgrade ? (
    <>
      You pay about {formatMoney(upgrade.cents)} now for the rest of this period, and get about{" "}
      {formatCredits(upgrade.credits)} and the higher limits at once. From {atRenewal(billing)} it is{" "}
      {monthly} a month.
    </>
  ) : (
    <>
      You keep {PLAN_LABELS[billing.plan]} and its credits until {atRenewal(billing)}, and pay {monthly} a
      month from that day.{limitsOf(plan)}
    </>
  );
  return (
    <FormDialog
      title={`${label}?`}
      description={description}
      trigger={<Button variant={upgrade ? "primary" : "secondary"}>{label}</Button>}
      action={changePlanAction.bind(null, workspaceId, plan)}
      submitLabel={upgrade ? "Pay and upgrade" : "Downgrade"}
      success={upgrade ? `Upgraded to ${PLAN_LABELS[plan]}` : "Downgrade scheduled"}
    />
  );
}

/** The one step that leads to `plan` from where the workspace stands, if there is one. */
export function PlanControl(props: PlanProps): ReactNode {
  const { workspaceId, billing, plan } = props;
  const { subscription } = billing;
  const label = PLAN_LABELS[plan];
  const keep = { success: `You are staying on ${label}`, children: `Keep ${label}` };
  if (!subscription) {
    if (plan === "free") return null;
    return (
      <ActionButton action={subscribeAction.bind(null, workspaceId, plan)}>Subscribe to {label}</ActionButton>
    );
  }
  if (plan === "free")
    return (!subscription.cancel_at || subscription.renewal_failed) && <CancelDialog {...props} />;
  if (subscription.renewal_failed || billing.plan === "free") return null;
  if (subscription.cancel_at) {
    return (
      plan === subscription.next_plan && (
        <ActionButton {...keep} action={resumeSubscriptionAction.bind(null, workspaceId)} />
      )
    );
  }
  if (plan === subscription.next_plan) return null;
  if (plan === billing.plan)
    return <ActionButton {...keep} action={changePlanAction.bind(null, workspaceId, plan)} />;
  return <ChangeDialog {...props} />;
}
