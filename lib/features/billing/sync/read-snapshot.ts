import type Stripe from "stripe";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { stripe } from "../stripe/client";
import { everyItem, hasEnded, idOf, toUnix, WHOLE_PAGES } from "../stripe/objects";
import { readReversals, type Reversal } from "./read-reversals";

/** `recent` leaves out old invoices and charges, so that a payment costs the same to confirm after years of them. */
export type Depth = "recent" | "full";

const RECENT_DAYS = 40;

/** One customer, as Stripe has it now. */
export interface Snapshot {
  /** The Checkout pages whose outcome we do not know yet. */
  checkouts: Stripe.Checkout.Session[];
  subscriptions: Stripe.Subscription[];
  /** Oldest first, without drafts. */
  invoices: Stripe.Invoice[];
  /** By payment intent. */
  reversals: Map<string, Reversal>;
  card: Stripe.PaymentMethod | undefined;
}

export function depthReaching(created: Date): Depth {
  return created.getTime() > Date.now() - (RECENT_DAYS - 1) * DAY_MS ? "recent" : "full";
}

async function readCheckouts(workspaceId: string): Promise<Stripe.Checkout.Session[]> {
  const unsettled = await db().payment.findMany({
    where: { workspaceId, status: { in: ["open", "processing"] } },
  });
  const checkouts: Stripe.Checkout.Session[] = [];
  for (const { checkoutId } of unsettled) {
    if (!checkoutId) continue;
    checkouts.push(
      await stripe().checkout.sessions.retrieve(checkoutId, { expand: ["payment_intent", "invoice"] }),
    );
  }
  return checkouts;
}

/** The customer's default card, else the subscription's, else the newest: Checkout saves a card but sets no default. */
async function readCard(
  customerId: string,
  subscriptions: Stripe.Subscription[],
): Promise<Stripe.PaymentMethod | undefined> {
  const customer = await stripe().customers.retrieve(customerId);
  if (customer.deleted) return undefined;
  const cards = await everyItem(
    stripe().customers.listPaymentMethods(customerId, { type: "card", ...WHOLE_PAGES }),
  );
  const preferred = [
    customer.invoice_settings.default_payment_method,
    subscriptions.find((subscription) => !hasEnded(subscription))?.default_payment_method,
  ];
  return preferred.flatMap((wanted) => cards.filter(({ id }) => id === idOf(wanted)))[0] ?? cards[0];
}

export async function readSnapshot(workspaceId: string, customer: string, depth: Depth): Promise<Snapshot> {
  const since = toUnix(new Date(Date.now() - RECENT_DAYS * DAY_MS));
  const range = { customer, ...WHOLE_PAGES, ...(depth === "recent" && { created: { gte: since } }) };
  // Each read finds what the one before it refers to: a paid Checkout its invoice, an invoice its subscription.
  const checkouts = await readCheckouts(workspaceId);
  const invoices = await everyItem(stripe().invoices.list({ ...range, expand: ["data.payments"] }));
  const [subscriptions, reversals] = await Promise.all([
    everyItem(stripe().subscriptions.list({ customer, status: "all", ...WHOLE_PAGES })),
    readReversals(range),
  ]);
  return {
    checkouts,
    subscriptions,
    invoices: invoices.filter(({ status }) => status !== "draft").reverse(),
    reversals,
    card: await readCard(customer, subscriptions),
  };
}
