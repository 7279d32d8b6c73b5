import type Stripe from "stripe";
import { z } from "zod";
import { add, type Account, type Card, type Charge, type Invoice } from "./account";
import { needTaxActive, taxPercentIn, totalOf } from "./amounts";
import { chargeCard, takePayment } from "./charges";
import { cardOf, liveCustomer } from "./customers";
import {
  expandable,
  find,
  flag,
  invalid,
  metadata,
  noParams,
  page,
  paging,
  Refusal,
  route,
  since,
  whole,
  type Reply,
} from "./protocol";
import { showInvoice } from "./show-invoice";
import { changeSubscription } from "./show-subscription";

export function draftInvoice(
  account: Account,
  fields: Pick<Invoice, "customer"> & Partial<Invoice>,
): Invoice {
  const blank = {
    subscription: null,
    description: null,
    number: null,
    paidAt: null,
    intent: null,
    attempts: 0,
    percentOff: 0,
    taxPercent: 0,
    automaticTax: false,
    autoAdvance: false,
    debit: null,
  };
  return add(account.invoices, {
    ...account.make("in"),
    ...blank,
    reason: "manual",
    status: "draft",
    lines: [],
    ...fields,
  });
}

function inStatus(invoice: Invoice, status: Invoice["status"]): Invoice {
  if (invoice.status !== status) throw invalid(`This invoice is ${invoice.status}, not ${status}.`);
  return invoice;
}

/** An invoice that was written off as uncollectible can still be paid or voided. */
function unpaid(invoice: Invoice): Invoice {
  return invoice.status === "uncollectible" ? invoice : inStatus(invoice, "open");
}

export function addTax(account: Account, invoice: Invoice): Invoice {
  if (!invoice.automaticTax) return invoice;
  const { address } = find(account.customers, invoice.customer);
  if (!address)
    throw invalid("The customer's location isn't recognized.", undefined, "customer_tax_location_invalid");
  return Object.assign(invoice, { taxPercent: taxPercentIn(address.country) });
}

export function finalize(account: Account, invoice: Invoice): Invoice {
  addTax(account, inStatus(invoice, "draft"));
  invoice.status = "open";
  invoice.number = `HD-${String(account.invoices.filter(({ number }) => number).length + 1).padStart(4, "0")}`;
  account.emit("invoice.finalized", showInvoice(account, invoice));
  if (totalOf(invoice) <= 0) markPaid(account, invoice, null);
  return invoice;
}

export function markPaid(account: Account, invoice: Invoice, charge: Charge | null): void {
  Object.assign(unpaid(invoice), {
    status: "paid",
    paidAt: account.now,
    intent: charge?.intent ?? null,
  });
  account.emit("invoice.paid", showInvoice(account, invoice));
  const subscription = account.subscriptions.find(({ id }) => id === invoice.subscription);
  if (subscription?.pending?.invoice === invoice.id) {
    changeSubscription(account, subscription, { price: subscription.pending.price, pending: null });
  } else if (subscription?.status === "past_due" && subscription.latestInvoice === invoice.id) {
    changeSubscription(account, subscription, { status: "active" });
  }
}

/** Returns the card's refusal, if it refused. */
export function collect(account: Account, invoice: Invoice, card: Card): Refusal | undefined {
  inStatus(invoice, "open").attempts += 1;
  if (card.type === "us_bank_account") {
    invoice.debit = { id: account.make("pi").id, status: "processing" };
    return undefined;
  }
  const outcome = chargeCard(account, card, totalOf(invoice));
  if (!(outcome instanceof Refusal)) return void markPaid(account, invoice, outcome);
  account.emit("invoice.payment_failed", showInvoice(account, invoice));
  return outcome;
}

export function voidInvoice(account: Account, invoice: Invoice): Invoice {
  if (invoice.debit?.status === "processing")
    throw invalid("Invoices with pending payments cannot be voided.");
  unpaid(invoice).status = "void";
  account.emit("invoice.voided", showInvoice(account, invoice));
  const subscription = account.subscriptions.find(({ pending }) => pending?.invoice === invoice.id);
  if (subscription) changeSubscription(account, subscription, { pending: null });
  return invoice;
}

/** Days later the bank answers. When a subscription's first debit fails, its invoice is voided and it stays active. */
export function settleInvoiceDebit(
  account: Account,
  invoice: Invoice,
  outcome: "succeeded" | "failed",
): void {
  const debit = invoice.debit!;
  debit.status = outcome === "succeeded" ? outcome : "requires_payment_method";
  if (outcome === "succeeded")
    return markPaid(account, invoice, takePayment(account, invoice.customer, totalOf(invoice), debit.id));
  account.emit("invoice.payment_failed", showInvoice(account, invoice));
  if (invoice.reason === "subscription_create") voidInvoice(account, invoice);
}

export const taxSwitch = z.strictObject({ enabled: flag }).optional();

export const invoiceRoutes = [
  route("GET /v1/payment_intents/:id", noParams, (account, _params, id): Reply<Stripe.PaymentIntent> =>
    find(
      account.invoices.flatMap(({ debit }) => debit ?? []),
      id,
    ),
  ),
  route(
    "GET /v1/invoices",
    z.strictObject({
      customer: z.string(),
      subscription: z.string().optional(),
      status: z.enum(["open", "paid"]).optional(),
      created: since,
      expand: expandable("data.payments"),
      ...paging,
    }) satisfies z.ZodType<Stripe.InvoiceListParams>,
    (account, params) =>
      page(
        account.invoices.filter(
          ({ customer, status, subscription }) =>
            customer === params.customer &&
            subscription === (params.subscription ?? subscription) &&
            status === (params.status ?? status),
        ),
        params,
        (invoice) => showInvoice(account, invoice, params.expand !== undefined),
      ),
  ),
  route("GET /v1/invoices/:id", noParams, (account, _params, id) =>
    showInvoice(account, find(account.invoices, id)),
  ),
  route(
    "POST /v1/invoices",
    z.strictObject({
      customer: z.string(),
      currency: z.literal("usd"),
      description: z.string(),
      auto_advance: flag.pipe(z.literal(false)),
      automatic_tax: taxSwitch,
      metadata,
    }) satisfies z.ZodType<Stripe.InvoiceCreateParams>,
    (account, { customer, description, automatic_tax: tax }) => {
      if (tax?.enabled) needTaxActive(account);
      const fields = {
        customer: liveCustomer(account, customer).id,
        description,
        automaticTax: tax?.enabled ?? false,
      };
      return showInvoice(account, draftInvoice(account, fields));
    },
  ),
  route(
    "POST /v1/invoices/:id",
    z.strictObject({ auto_advance: flag }) satisfies z.ZodType<Stripe.InvoiceUpdateParams>,
    (account, params, id) =>
      showInvoice(account, Object.assign(find(account.invoices, id), { autoAdvance: params.auto_advance })),
  ),
  route(
    "POST /v1/invoiceitems",
    z.strictObject({
      customer: z.string(),
      invoice: z.string(),
      amount: whole,
      tax_behavior: z.literal("exclusive").optional(),
      currency: z.literal("usd"),
      description: z.string(),
    }) satisfies z.ZodType<Stripe.InvoiceItemCreateParams>,
    (account, { invoice, amount, description }): Reply<Stripe.InvoiceItem> => {
      inStatus(find(account.invoices, invoice), "draft").lines.push({ amount, description });
      return { id: account.make("ii").id, object: "invoiceitem", invoice, amount };
    },
  ),
  route("POST /v1/invoices/:id/finalize", noParams, (account, _params, id) =>
    showInvoice(account, finalize(account, find(account.invoices, id))),
  ),
  route(
    "POST /v1/invoices/:id/pay",
    z.strictObject({
      payment_method: z.string(),
      off_session: flag,
    }) satisfies z.ZodType<Stripe.InvoicePayParams>,
    (account, params, id) => {
      const invoice = find(account.invoices, id);
      const refusal = collect(account, invoice, cardOf(account, invoice.customer, params.payment_method));
      if (refusal) throw refusal;
      return showInvoice(account, invoice);
    },
  ),
  route("POST /v1/invoices/:id/void", noParams, (account, _params, id) =>
    showInvoice(account, voidInvoice(account, find(account.invoices, id))),
  ),
  route("DELETE /v1/invoices/:id", noParams, (account, _params, id): Reply<Stripe.DeletedInvoice> => {
    if (find(account.invoices, id).subscription)
      throw invalid("You can't delete invoices created by subscriptions.");
    account.invoices.splice(account.invoices.indexOf(inStatus(find(account.invoices, id), "draft")), 1);
    return { id, object: "invoice", deleted: true };
  }),
];
