import type Stripe from "stripe";
import type { Actor } from "@/lib/base/access/actor";
import { recordAudit, type AuditChange } from "@/lib/features/audit/record-audit";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { accountOf } from "../account";
import { stripe } from "../stripe/client";
import { queueOnce, syncCustomerTask } from "../tasks";
import { syncCustomer } from "../sync/sync-customer";

/** The running subscription as it is now, which may not be as the owner's page showed it. */
export async function fetchSubscription(workspaceId: string): Promise<Stripe.Subscription> {
  await syncCustomer(workspaceId, "recent");
  const { subscriptionId } = await accountOf(db(), workspaceId);
  if (!subscriptionId) throw new AppError("conflict", "This workspace has no subscription.");
  return stripe().subscriptions.retrieve(subscriptionId);
}

/** Stripe has made the change, so failing to read it back must not be reported as a failure to make it. */
export async function recordEdit(actor: Actor, change: AuditChange): Promise<void> {
  const { workspaceId } = actor;
  await recordAudit(db(), actor, change);
  await syncCustomer(workspaceId, "recent").catch(() => queueOnce(db(), syncCustomerTask, workspaceId));
}
