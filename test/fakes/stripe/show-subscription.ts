import type Stripe from "stripe";
import type { Account, Subscription } from "./account";
import { showPrice } from "./catalog";
import { listOf, type Reply } from "./protocol";

export function itemIdOf(subscription: Subscription): string {
  return subscription.id.replace("sub_", "si_");
}

export function showSubscription(subscription: Subscription): Reply<Stripe.Subscription> {
  const { id, created, customer, status, pending } = subscription;
  const item: Reply<Stripe.SubscriptionItem> = {
    id: itemIdOf(subscription),
    object: "subscription_item",
    price: showPrice(subscription.price),
    current_period_start: subscription.periodStart,
    current_period_end: subscription.periodEnd,
  };
  return {
    id,
    object: "subscription",
    created,
    customer,
    status,
    items: listOf([item]),
    default_payment_method: subscription.card,
    automatic_tax: { enabled: subscription.automaticTax },
    discounts: subscription.coupon ? [id.replace("sub_", "di_")] : [],
    canceled_at: subscription.canceledAt,
    cancel_at: subscription.cancelAt,
    cancel_at_period_end: subscription.cancelAtPeriodEnd,
    ended_at: subscription.endedAt,
    latest_invoice: subscription.latestInvoice,
    pending_update: pending && { expires_at: pending.expiresAt },
  };
}

export function changeSubscription(
  account: Account,
  subscription: Subscription,
  changes: Partial<Subscription>,
): void {
  Object.assign(subscription, changes);
  const type = changes.status === "canceled" ? "deleted" : "updated";
  account.emit(`customer.subscription.${type}`, showSubscription(subscription));
}
