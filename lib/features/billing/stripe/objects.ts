import type Stripe from "stripe";

/** The largest page that Stripe serves. */
export const WHOLE_PAGES = { limit: 100 };

/** Stripe gives a related object as its id or, when expanded, whole. */
export function idOf(related: string | { id: string } | null | undefined): string | null {
  return typeof related === "string" ? related : (related?.id ?? null);
}

export function fromUnix(seconds: number): Date {
  return new Date(seconds * 1000);
}

export function toUnix(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}

export async function everyItem<Item>(list: AsyncIterable<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of list) items.push(item);
  return items;
}

export function subscriptionOf(invoice: Stripe.Invoice): string | null {
  return idOf(invoice.parent?.subscription_details?.subscription);
}

/** Needs `payments` expanded. Null for an invoice that was settled without a payment. */
export function paymentIntentOf(invoice: Stripe.Invoice): string | null {
  return idOf(invoice.payments?.data.find(({ status }) => status === "paid")?.payment.payment_intent);
}

export function hasEnded({ status }: Stripe.Subscription): boolean {
  return status === "canceled" || status === "incomplete_expired";
}

/** The portal sets only `cancel_at`; other clients may set only `cancel_at_period_end`. */
export function scheduledEnd(subscription: Stripe.Subscription): Date | null {
  const periodEnd = subscription.cancel_at_period_end ? subscription.items.data[0]?.current_period_end : null;
  const end = subscription.cancel_at ?? periodEnd;
  return end ? fromUnix(end) : null;
}

export function sumOf(parts: { amount: number }[] | null | undefined): number {
  return (parts ?? []).reduce((sum, { amount }) => sum + amount, 0);
}
