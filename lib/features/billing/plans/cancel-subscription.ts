import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { accountOf } from "../account";
import { manageBilling } from "../manage-billing";
import { stripe } from "../stripe/client";
import { scheduledEnd } from "../stripe/objects";
import { fetchSubscription, findPaidPeriod, recordEdit } from "./edit-subscription";
import { endSubscriptionsNow } from "./end-subscriptions";

/** The plan runs to the end of what was paid for. While a renewal is unpaid that is now, and nothing is owed. */
export function cancelSubscription(actor: Actor): Promise<void> {
  return manageBilling(actor, async () => {
    const subscription = await fetchSubscription(actor.workspaceId);
    const { customerId } = await accountOf(db(), actor.workspaceId);
    if (customerId && !(await findPaidPeriod(actor.workspaceId, subscription)))
      await endSubscriptionsNow(customerId);
    else if (scheduledEnd(subscription)) return;
    else await stripe().subscriptions.update(subscription.id, { cancel_at_period_end: true });
    await recordEdit(actor, { action: "subscription.cancelled", targetId: subscription.id });
  });
}

/** Withdraws a cancellation that has not yet taken effect, whether it was made here or in the portal. */
export function resumeSubscription(actor: Actor): Promise<void> {
  return manageBilling(actor, async () => {
    const subscription = await fetchSubscription(actor.workspaceId);
    if (!scheduledEnd(subscription)) return;
    await stripe().subscriptions.update(
      subscription.id,
      subscription.cancel_at_period_end ? { cancel_at_period_end: false } : { cancel_at: "" },
    );
    await recordEdit(actor, { action: "subscription.resumed", targetId: subscription.id });
  });
}
