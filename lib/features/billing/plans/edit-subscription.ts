import type Stripe from "stripe";
import type { Actor } from "@/lib/base/access/actor";
import { recordAudit, type AuditChange } from "@/lib/features/audit/record-audit";
import { db } from "@/lib/base/db/client";
import type { PlanPeriod } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { accountOf } from "../account";
import { planItemOf } from "../stripe/catalog";
import { stripe } from "../stripe/client";
import { fromUnix } from "../stripe/objects";
import { queueOnce, syncCustomerTask } from "../tasks";
import { syncCustomer } from "../sync/sync-customer";

/** The running subscription as it is now, which may not be as the owner's page showed it. */
export async function fetchSubscription(workspaceId: string): Promise<Stripe.Subscription> {
  await syncCustomer(workspaceId, "recent");
  const { subscriptionId } = await accountOf(db(), workspaceId);
  if (!subscriptionId) throw new AppError("conflict", "This workspace has no subscription.");
  return stripe().subscriptions.retrieve(subscriptionId);
}

/** The subscription's current period, if it has been paid for. */
export function findPaidPeriod(
  workspaceId: string,
  subscription: Stripe.Subscription,
): Promise<PlanPeriod | null> {
  const endsAt = fromUnix(planItemOf(subscription)?.item.current_period_end ?? 0);
  return db().planPeriod.findFirst({ where: { workspaceId, subscriptionId: subscription.id, endsAt } });
}

/** Stripe has made the change, so failing to read it back must not be reported as a failure to make it. */
export async function recordEdit(actor: Actor, change: AuditChange): Promise<void> {
  const { workspaceId } = actor;
  await recordAudit(db(), actor, change);
  await syncCustomer(workspaceId, "recent").catch(() => queueOnce(db(), syncCustomerTask, workspaceId));
}
