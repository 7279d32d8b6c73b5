import { planItemOf } from "../stripe/catalog";
import { stripe } from "../stripe/client";
import { everyItem, hasEnded, subscriptionOf, WHOLE_PAGES } from "../stripe/objects";

/** Cancels at once, and voids the subscriptions' unpaid invoices, which could otherwise still be paid. */
export async function endSubscriptionsNow(customer: string): Promise<void> {
  const all = await everyItem(stripe().subscriptions.list({ customer, status: "all", ...WHOLE_PAGES }));
  const ours = all.filter(planItemOf);
  for (const subscription of ours) {
    if (!hasEnded(subscription)) await stripe().subscriptions.cancel(subscription.id);
  }
  for (const invoice of await everyItem(
    stripe().invoices.list({ customer, status: "open", ...WHOLE_PAGES }),
  )) {
    if (ours.some(({ id }) => id === subscriptionOf(invoice)))
      await stripe().invoices.voidInvoice(invoice.id);
  }
}
