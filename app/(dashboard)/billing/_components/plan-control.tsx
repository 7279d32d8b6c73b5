import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog } from "@/components/forms/form-dialog";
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
import { ChangePlanDialog } from "./change-plan-dialog";
import { priceNote } from "./price-note";
import type { SectionProps } from "./section-props";

type PlanProps = SectionProps & { plan: PlanName };

function atRenewal({ renewal }: BillingView): ReactNode {
  return renewal ? <AbsoluteTime value={renewal.at} format="date" /> : "the renewal";
}

function limitsOf(plan: PlanName): string {
  const rate = pricing().plans[plan].requests_per_second;
  return rate === null ? "" : ` After that, the rate limit is ${rate} requests a second.`;
}

function CancelDialog({ workspaceId, billing }: SectionProps): ReactNode {
  const when = billing.subscription?.renewal_unpaid ? (
    "The new month has not been paid for, so the subscription ends now and you are not charged for it."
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
          {limitsOf("free")} You keep any credits that you bought.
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
  const isUpgrade = billing.subscription?.upgrades.some((offer) => offer.plan === plan) ?? false;
  return (
    <ChangePlanDialog
      workspaceId={workspaceId}
      plan={plan}
      planLabel={PLAN_LABELS[plan]}
      isUpgrade={isUpgrade}
      renewalDay={atRenewal(billing)}
      priceNote={priceNote(billing)}
    >
      {!isUpgrade &&
        `You keep ${PLAN_LABELS[billing.plan]} and its credits until the plan renews.${limitsOf(plan)}`}
    </ChangePlanDialog>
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
    return <ActionButton {...keep} action={changePlanAction.bind(null, workspaceId, plan, undefined)} />;
  return <ChangeDialog {...props} />;
}
