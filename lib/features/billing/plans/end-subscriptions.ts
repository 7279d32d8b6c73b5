import type Stripe from "stripe";
import { planItemOf } from "../stripe/catalog";
import { stripe } from "../stripe/client";
import { everyItem, hasEnded, subscriptionOf, WHOLE_PAGES } from "../stripe/objects";

/** An invoice marked uncollectible can still be paid, and a draft that advances by itself is charged within the hour. */
export function isCollectable({ status, auto_advance: advances }: Stripe.Invoice): boolean {
  return status === "open" || status === "uncollectible" || (status === "draft" && advances !== false);
}

/** Makes sure that an invoice is never paid. Stripe can neither void nor delete a subscription's draft, only stop it. */
export async function withdrawInvoice({ id, status }: Stripe.Invoice): Promise<void> {
  if (status === "draft") await stripe().invoices.update(id, { auto_advance: false });
  else await stripe().invoices.voidInvoice(id);
}

/** Cancels at once, and withdraws the subscriptions' unpaid invoices, which could otherwise still be paid. */
export async function endSubscriptionsNow(customer: string): Promise<void> {
  const all = await everyItem(stripe().subscriptions.list({ customer, status: "all", ...WHOLE_PAGES }));
  const ours = all.filter(planItemOf);
  for (const subscription of ours) {
    if (!hasEnded(subscription)) await stripe().subscriptions.cancel(subscription.id);
  }
  for (const invoice of await everyItem(stripe().invoices.list({ customer, ...WHOLE_PAGES }))) {
    if (isCollectable(invoice) && ours.some(({ id }) => id === subscriptionOf(invoice)))
      await withdrawInvoice(invoice);
  }
}
