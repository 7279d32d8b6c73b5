import type Stripe from "stripe";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { stripe } from "../stripe/client";
import { everyItem, idOf, toUnix, WHOLE_PAGES } from "../stripe/objects";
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
  drafts: Stripe.Invoice[];
  /** The open invoices of automatic top-ups whose bank debit has failed. */
  bounced: Stripe.Invoice[];
  /** Null once deleted at Stripe. */
  customer: Stripe.Customer | null;
  /** The saved payment methods of every type, newest first. */
  methods: Stripe.PaymentMethod[];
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

async function readBounced(workspaceId: string, invoices: Stripe.Invoice[]): Promise<Stripe.Invoice[]> {
  const debits = await db().payment.findMany({
    where: { workspaceId, kind: "auto_top_up", status: "processing" },
  });
  const bounced: Stripe.Invoice[] = [];
  for (const { invoiceId } of debits) {
    const invoice = invoices.find(({ id, status }) => id === invoiceId && status === "open");
    const intentId = idOf(invoice?.payments?.data[0]?.payment.payment_intent);
    if (!invoice || !intentId) continue;
    const { status } = await stripe().paymentIntents.retrieve(intentId);
    if (status !== "processing" && status !== "succeeded") bounced.push(invoice);
  }
  return bounced;
}

async function readCustomer(id: string): Promise<Pick<Snapshot, "customer" | "methods">> {
  const customer = await stripe().customers.retrieve(id, { expand: ["tax_ids"] });
  if (customer.deleted) return { customer: null, methods: [] };
  return { customer, methods: await everyItem(stripe().customers.listPaymentMethods(id, WHOLE_PAGES)) };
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
    drafts: invoices.filter(({ status }) => status === "draft"),
    bounced: await readBounced(workspaceId, invoices),
    ...(await readCustomer(customer)),
  };
}
