"use server";

import { redirect } from "next/navigation";
import { textOf } from "@/components/forms/text-of";
import { setLowBalanceAlert } from "@/lib/features/billing/alerts/set-low-balance-alert";
import { setFinanceEmail } from "@/lib/features/billing/finance/set-finance-email";
import type { NextPage } from "@/lib/features/billing/manage-billing";
import { openPortal } from "@/lib/features/billing/open-portal";
import { cancelSubscription, resumeSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { quotePlanChange, type PlanQuote } from "@/lib/features/billing/plans/quote-plan-change";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { refreshBilling } from "@/lib/features/billing/refresh-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { turnOffAutoTopUp, turnOnAutoTopUp } from "@/lib/features/billing/top-ups/set-auto-top-up";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";

function goOnTo(page: NextPage | null): void {
  if (page) redirect(page.url);
}

export async function buyCreditsAction(workspaceId: string, form: FormData): Promise<ActionResult> {
  return runAction(workspaceId, (actor) =>
    buyCredits(actor, { dollars: textOf(form, "dollars") }).then(goOnTo),
  );
}

export async function refreshBillingAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, refreshBilling);
}

export async function openPortalAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, (actor) => openPortal(actor).then(goOnTo));
}

export async function subscribeAction(workspaceId: string, plan: string): Promise<ActionResult> {
  return runAction(workspaceId, (actor) => subscribe(actor, { plan }).then(goOnTo));
}

export async function quotePlanChangeAction(
  workspaceId: string,
  plan: string,
): Promise<ActionResult<PlanQuote>> {
  return runAction(workspaceId, (actor) => quotePlanChange(actor, { plan }), { revalidate: false });
}

export async function changePlanAction(
  workspaceId: string,
  plan: string,
  quote?: PlanQuote,
): Promise<ActionResult> {
  return runAction(workspaceId, (actor) => changePlan(actor, { plan, quote }).then(goOnTo));
}

export async function cancelSubscriptionAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, cancelSubscription);
}

export async function resumeSubscriptionAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, resumeSubscription);
}

export async function turnOnAutoTopUpAction(workspaceId: string, form: FormData): Promise<ActionResult> {
  return runAction(workspaceId, (actor) =>
    turnOnAutoTopUp(actor, {
      below: textOf(form, "below"),
      dollars: textOf(form, "dollars"),
      monthly_cap: textOf(form, "monthly_cap"),
    }),
  );
}

export async function turnOffAutoTopUpAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, turnOffAutoTopUp);
}

export async function setLowBalanceAlertAction(workspaceId: string, form: FormData): Promise<ActionResult> {
  return runAction(workspaceId, (actor) =>
    setLowBalanceAlert(actor, { below: textOf(form, "below") || null }),
  );
}

export async function setFinanceEmailAction(workspaceId: string, form: FormData): Promise<ActionResult> {
  return runAction(workspaceId, (actor) =>
    setFinanceEmail(actor, { email: textOf(form, "email").trim() || null }),
  );
}
