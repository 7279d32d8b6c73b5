import { DateTime } from "luxon";
import type Stripe from "stripe";
import { z } from "zod";
import { add, type Account, type Card, type Invoice, type Price, type Subscription } from "./account";
import { cardOf } from "./customers";
import { collect, addTax, draftInvoice, finalize, taxSwitch, voidInvoice } from "./invoices";
import { expandable, find, flag, invalid, noParams, page, paging, route, whole } from "./protocol";
import { showInvoice } from "./show-invoice";
import { changeSubscription, itemIdOf, showSubscription } from "./show-subscription";

export function monthAfter(time: number): number {
  return DateTime.fromSeconds(time, { zone: "utc" }).plus({ months: 1 }).toSeconds();
}

function invoiceFor(
  account: Account,
  subscription: Subscription,
  fields: Pick<Invoice, "reason" | "lines"> & Partial<Invoice>,
): Invoice {
  const invoice = draftInvoice(account, {
    customer: subscription.customer,
    subscription: subscription.id,
    automaticTax: subscription.automaticTax,
    autoAdvance: true,
    ...fields,
  });
  subscription.latestInvoice = invoice.id;
  return invoice;
}

export function draftPeriod(
  account: Account,
  subscription: Subscription,
  reason: Invoice["reason"],
): Invoice {
  const { price, periodStart: start, periodEnd: end } = subscription;
  const description = `1 × ${find(account.products, price.product).name}`;
  const lines = [{ amount: price.amount, description, plan: { price, prorated: false, start, end } }];
  const { coupon } = subscription;
  if (coupon?.duration === "once") subscription.coupon = null;
  return invoiceFor(account, subscription, { reason, lines, percentOff: coupon?.percentOff ?? 0 });
}

export function startSubscription(
  account: Account,
  card: Card,
  price: Price,
  terms: Pick<Subscription, "coupon" | "automaticTax">,
): Subscription {
  const subscription = add(account.subscriptions, {
    ...account.make("sub"),
    customer: card.customer!,
    card: card.id,
    price,
    status: "active",
    periodStart: account.now,
    periodEnd: monthAfter(account.now),
    ...terms,
    pending: null,
    canceledAt: null,
    cancelAt: null,
    cancelAtPeriodEnd: false,
    endedAt: null,
    latestInvoice: null,
  });
  const invoice = finalize(account, draftPeriod(account, subscription, "subscription_create"));
  account.emit("customer.subscription.created", showSubscription(subscription));
  if (invoice.status === "open") collect(account, invoice, card);
  return subscription;
}

/** Leaves unpaid invoices as they are: they can still be paid on their pages. */
export function endSubscription(account: Account, subscription: Subscription): void {
  changeSubscription(account, subscription, { status: "canceled", endedAt: account.now, pending: null });
}

/** In flexible billing mode the portal sets `cancel_at` and leaves `cancel_at_period_end` false. */
export function cancelInPortal(account: Account, subscription: Subscription): void {
  changeSubscription(account, subscription, { cancelAt: subscription.periodEnd, canceledAt: account.now });
}

/** Prorations are worked out from the discounted prices, and are not discounted again. */
function prorationLines(subscription: Subscription, price: Price, start: number): Invoice["lines"] {
  const { periodStart, periodEnd: end, coupon } = subscription;
  if (start < periodStart || start > end)
    throw invalid("The date must be within the current period.", "proration_date");
  const share = ((end - start) / (end - periodStart)) * (1 - (coupon?.percentOff ?? 0) / 100);
  const line = (of: Price, sign: number, description: string) => ({
    amount: sign * Math.round(of.amount * share),
    description,
    plan: { price: of, prorated: true, start, end },
  });
  return [line(subscription.price, -1, "Unused time"), line(price, 1, "Remaining time")];
}

/** Bills the difference for the rest of the period now, and changes the price once that is paid. */
function prorate(account: Account, subscription: Subscription, price: Price, start: number): void {
  const card = cardOf(account, subscription.customer, subscription.card);
  if (card.type === "us_bank_account")
    throw invalid("Pending updates do not support this payment method.", "payment_behavior");
  if (subscription.pending) voidInvoice(account, find(account.invoices, subscription.pending.invoice));
  const lines = prorationLines(subscription, price, start);
  const invoice = invoiceFor(account, subscription, { reason: "subscription_update", lines });
  subscription.pending = { price, invoice: invoice.id, expiresAt: account.now + 23 * 3600 };
  if (finalize(account, invoice).status === "open") collect(account, invoice, card);
}

const expand = expandable("latest_invoice");
const priceData = z.strictObject({
  product: z.string(),
  currency: z.literal("usd"),
  unit_amount: whole,
  tax_behavior: z.literal("exclusive"),
  recurring: z.strictObject({ interval: z.literal("month") }),
});
const item = z.strictObject({
  id: z.string(),
  price: z.string().optional(),
  price_data: priceData.optional(),
});
const updateParams = z.strictObject({
  items: z.tuple([item]).optional(),
  proration_behavior: z.enum(["none", "always_invoice"]).optional(),
  proration_date: whole.optional(),
  payment_behavior: z.literal("pending_if_incomplete").optional(),
  cancel_at: z.literal("").optional(),
  cancel_at_period_end: flag.optional(),
  default_payment_method: z.string().optional(),
  automatic_tax: taxSwitch,
  expand,
}) satisfies z.ZodType<Stripe.SubscriptionUpdateParams>;
const previewParams = z.strictObject({
  subscription: z.string(),
  subscription_details: z.strictObject({
    items: z.tuple([item]),
    proration_behavior: z.literal("always_invoice"),
    proration_date: whole,
  }),
}) satisfies z.ZodType<Stripe.InvoiceCreatePreviewParams>;

function priceOf(account: Account, subscription: Subscription, wanted: z.output<typeof item>): Price {
  if (wanted.id !== itemIdOf(subscription)) throw invalid("No such subscription item.", "items");
  if (wanted.price_data) {
    const { product, unit_amount: amount, tax_behavior: taxBehavior } = wanted.price_data;
    return add(account.prices, {
      ...account.make("price"),
      product,
      amount,
      taxBehavior,
      lookupKey: null,
      active: false,
    });
  }
  const price = find(account.prices, wanted.price);
  if (!price.active) throw invalid("The price specified is inactive.", "items");
  return price;
}

function update(account: Account, subscription: Subscription, params: z.output<typeof updateParams>): void {
  const change = (changes: Partial<Subscription>) => changeSubscription(account, subscription, changes);
  const {
    cancel_at_period_end: cancelAtPeriodEnd,
    default_payment_method: card,
    automatic_tax: tax,
  } = params;
  if (params.cancel_at === "") change({ cancelAt: null, canceledAt: null });
  if (cancelAtPeriodEnd !== undefined)
    change({ cancelAtPeriodEnd, canceledAt: cancelAtPeriodEnd ? account.now : null });
  if (card) change({ card: cardOf(account, subscription.customer, card).id });
  if (tax) change({ automaticTax: tax.enabled });
  const [wanted] = params.items ?? [];
  if (!wanted || wanted.price === subscription.price.id) return;
  const price = priceOf(account, subscription, wanted);
  if (params.proration_behavior === "none") change({ price });
  else if (params.proration_behavior && params.payment_behavior) {
    prorate(account, subscription, price, params.proration_date ?? account.now);
  } else throw invalid("The fake does not play prorations that are billed later or left unpaid.");
}

function running(account: Account, id: string): Subscription {
  const subscription = find(account.subscriptions, id);
  if (subscription.status === "canceled") throw invalid("A canceled subscription cannot be changed.");
  return subscription;
}

export const subscriptionRoutes = [
  route("POST /v1/invoices/create_preview", previewParams, (account, params) => {
    const subscription = running(account, params.subscription);
    const { items, proration_date: start } = params.subscription_details;
    const lines = prorationLines(subscription, priceOf(account, subscription, items[0]), start);
    const { customer, automaticTax } = subscription;
    draftInvoice(account, { customer, automaticTax, lines });
    // A preview is not kept.
    return showInvoice(account, addTax(account, account.invoices.pop()!));
  }),
  route(
    "GET /v1/subscriptions",
    z.strictObject({
      customer: z.string(),
      status: z.literal("all").optional(),
      ...paging,
    }) satisfies z.ZodType<Stripe.SubscriptionListParams>,
    (account, params) =>
      page(
        account.subscriptions.filter(
          ({ customer, status }) => customer === params.customer && (params.status || status !== "canceled"),
        ),
        params,
        showSubscription,
      ),
  ),
  route("GET /v1/subscriptions/:id", noParams, (account, _params, id) =>
    showSubscription(find(account.subscriptions, id)),
  ),
  route("POST /v1/subscriptions/:id", updateParams, (account, params, id) => {
    const subscription = running(account, id);
    update(account, subscription, params);
    const latest = params.expand && showInvoice(account, find(account.invoices, subscription.latestInvoice));
    return { ...showSubscription(subscription), ...(latest && { latest_invoice: latest }) };
  }),
  route("DELETE /v1/subscriptions/:id", noParams, (account, _params, id) => {
    const subscription = running(account, id);
    endSubscription(account, subscription);
    return showSubscription(subscription);
  }),
];
