import type Stripe from "stripe";
import { z } from "zod";
import { add, type Account, type Checkout, type Company, type MethodType } from "./account";
import { amountsOf, needTaxActive, PROMOTION_CODES, taxPercentIn } from "./amounts";
import { takePayment } from "./charges";
import { liveCustomer, saveCard, saveCompany } from "./customers";
import { draftInvoice, finalize, markPaid, settleInvoiceDebit, taxSwitch } from "./invoices";
import { expandable, find, flag, invalid, metadata, noParams, route, whole, type Reply } from "./protocol";
import { showInvoice } from "./show-invoice";
import { startSubscription } from "./subscriptions";

export const GERMAN_COMPANY: Company = {
  name: "Beispiel GmbH",
  address: {
    line1: "Musterstraße 1",
    line2: null,
    postal_code: "10115",
    city: "Berlin",
    state: null,
    country: "DE",
  },
  taxId: "DE123456789",
};
const UNTAXED_BUYER: Company = {
  name: "Example",
  address: {
    line1: "1 Example Street",
    line2: null,
    postal_code: "97201",
    city: "Portland",
    state: "OR",
    country: "US",
  },
};

export function checkoutAmounts({ amount, coupon, company, automaticTax }: Checkout) {
  const taxPercent = automaticTax ? taxPercentIn(company?.address.country) : 0;
  return { taxPercent, ...amountsOf(amount, { percentOff: coupon?.percentOff ?? 0, taxPercent }) };
}

function showCheckout(
  account: Account,
  checkout: Checkout,
  expand: string[] = [],
): Reply<Stripe.Checkout.Session> {
  const { id, created, customer, mode, status, intent, invoice, subscription } = checkout;
  const { total } = checkoutAmounts(checkout);
  const paid = total === 0 && mode === "payment" ? "no_payment_required" : "paid";
  return {
    id,
    object: "checkout.session",
    created,
    customer: customer || null,
    mode,
    status,
    subscription,
    currency: "usd",
    amount_total: total,
    payment_status: checkout.paid ? paid : "unpaid",
    url: status === "open" ? `${account.url}/checkout/${id}` : null,
    payment_intent: expand.includes("payment_intent") ? intent : (intent?.id ?? null),
    invoice:
      invoice && expand.includes("invoice") ? showInvoice(account, find(account.invoices, invoice)) : invoice,
  };
}

function stillOpen(checkout: Checkout): Checkout {
  if (checkout.status !== "open") throw invalid(`This Checkout Session is ${checkout.status}.`);
  return checkout;
}

/** An order that costs nothing has no payment intent and no charge. */
function receive(account: Account, checkout: Checkout): void {
  const { customer, amount, description, coupon } = checkout;
  const { total, taxPercent } = checkoutAmounts(checkout);
  const charge = total > 0 ? takePayment(account, customer, total, checkout.intent?.id) : null;
  Object.assign(checkout, { paid: true, intent: charge && { id: charge.intent, status: "succeeded" } });
  if (!checkout.makesInvoice) return;
  const fields = {
    customer,
    lines: [{ amount, description }],
    percentOff: coupon?.percentOff ?? 0,
    taxPercent,
  };
  const invoice = finalize(account, draftInvoice(account, fields));
  checkout.invoice = invoice.id;
  if (charge) markPaid(account, invoice, charge);
}

export function enterCode(checkout: Checkout, code: keyof typeof PROMOTION_CODES): void {
  if (!checkout.takesCodes) throw new Error("This Checkout page has no field for a promotion code.");
  checkout.coupon = PROMOTION_CODES[code];
}

export function enterCompany(checkout: Checkout, company: Company = GERMAN_COMPANY): void {
  if (!checkout.takesTaxId) throw new Error("This Checkout page has no field for a tax ID.");
  checkout.company = company;
}

const METHOD_TYPES = { card: "card", link: "link", debit: "us_bank_account" } satisfies Record<
  string,
  MethodType
>;
export type Method = keyof typeof METHOD_TYPES;

export function offers({ allowedMethods }: Checkout, method: Method): boolean {
  return allowedMethods?.includes(METHOD_TYPES[method]) ?? true;
}

/** The buyer pays by card or Link, or by a bank debit that `settleDebit` decides later. */
export function completeCheckout(account: Account, checkout: Checkout, method: Method = "card"): void {
  if (!offers(checkout, method)) throw new Error(`This Checkout page does not offer ${method}.`);
  stillOpen(checkout).status = "complete";
  const { customer, price, coupon, automaticTax } = checkout;
  const type = METHOD_TYPES[method];
  if (checkout.keepsDetails) {
    // A returning buyer finds the address already filled in.
    const { address, businessName } = find(account.customers, customer);
    checkout.company ??= address ? { name: businessName!, address } : UNTAXED_BUYER;
    saveCompany(account, customer, checkout.company);
  }
  if (price) {
    const card = saveCard(account, customer, "approve", type);
    const { id, latestInvoice } = startSubscription(account, card, price, { coupon, automaticTax });
    Object.assign(checkout, { paid: method !== "debit", subscription: id, invoice: latestInvoice });
  } else if (checkoutAmounts(checkout).total === 0) receive(account, checkout);
  else if (method === "debit") checkout.intent = { id: account.make("pi").id, status: "processing" };
  else {
    if (checkout.savedMethods.includes(type)) saveCard(account, customer, "approve", type);
    receive(account, checkout);
  }
  account.emit("checkout.session.completed", showCheckout(account, checkout));
}

export function settleDebit(account: Account, checkout: Checkout, outcome: "succeeded" | "failed"): void {
  if (checkout.price) {
    settleInvoiceDebit(account, find(account.invoices, checkout.invoice), outcome);
    checkout.paid = outcome === "succeeded";
  } else if (outcome === "succeeded") receive(account, checkout);
  else checkout.intent!.status = "requires_payment_method";
  account.emit(`checkout.session.async_payment_${outcome}`, showCheckout(account, checkout));
}

export function expireCheckout(account: Account, checkout: Checkout): Checkout {
  stillOpen(checkout).status = "expired";
  account.emit("checkout.session.expired", showCheckout(account, checkout));
  return checkout;
}

const one = whole.pipe(z.literal(1));
const switched = z.strictObject({ enabled: flag });
const savedForLater = z.strictObject({ setup_future_usage: z.literal("off_session") }).optional();
const common = z.strictObject({
  customer: z.string().optional(),
  customer_update: z.strictObject({ name: z.literal("auto"), address: z.literal("auto") }).optional(),
  client_reference_id: z.string().optional(),
  success_url: z.url(),
  cancel_url: z.url().optional(),
  allowed_payment_method_types: z.array(z.string()).optional(),
  allow_promotion_codes: flag.optional(),
  automatic_tax: taxSwitch,
  billing_address_collection: z.literal("required").optional(),
  managed_payments: switched.optional(),
  name_collection: z.strictObject({ business: switched.extend({ optional: flag }) }).optional(),
  tax_id_collection: switched.optional(),
  metadata,
});
const priceData = z.strictObject({
  currency: z.literal("usd"),
  unit_amount: whole.pipe(z.number().min(50).max(99_999_999)),
  product_data: z.strictObject({ name: z.string() }),
  tax_behavior: z.literal("exclusive").optional(),
});
const createParams = z.discriminatedUnion("mode", [
  common.extend({
    mode: z.literal("payment"),
    line_items: z.tuple([z.strictObject({ price_data: priceData, quantity: one })]),
    invoice_creation: z.strictObject({ enabled: flag }).optional(),
    payment_method_options: z.strictObject({ card: savedForLater, link: savedForLater }).optional(),
  }),
  common.extend({
    mode: z.literal("subscription"),
    line_items: z.tuple([z.strictObject({ price: z.string(), quantity: one })]),
  }),
]) satisfies z.ZodType<Stripe.Checkout.SessionCreateParams>;

function goodsOf(account: Account, params: z.output<typeof createParams>) {
  if (params.mode === "subscription") {
    const price = find(account.prices, params.line_items[0].price);
    const description = find(account.products, price.product).name;
    return { price, amount: price.amount, description, savedMethods: [], makesInvoice: true };
  }
  const { unit_amount: amount, product_data: product } = params.line_items[0].price_data;
  return {
    price: null,
    amount,
    description: product.name,
    savedMethods: Object.keys(params.payment_method_options ?? {}),
    makesInvoice: params.invoice_creation?.enabled ?? false,
  };
}

/** Refuses what Stripe refuses, and returns what the page will ask of the buyer. */
function termsOf(account: Account, params: z.output<typeof createParams>) {
  if (params.managed_payments?.enabled ?? account.managedPayments) {
    throw invalid(
      "The product tax code is missing. It is required for Managed Payments, which is enabled by default on your account.",
      "line_items[0]",
    );
  }
  const automaticTax = params.automatic_tax?.enabled ?? false;
  const takesTaxId = params.tax_id_collection?.enabled ?? false;
  const keepsDetails = params.customer_update !== undefined;
  if (automaticTax) needTaxActive(account);
  if (params.customer ? (automaticTax || takesTaxId) && !keepsDetails : keepsDetails) {
    throw invalid(
      "Tax for an existing customer needs customer_update, which needs a customer.",
      "customer_update",
    );
  }
  const takesCodes = params.allow_promotion_codes ?? false;
  return {
    automaticTax,
    takesTaxId,
    keepsDetails,
    takesCodes,
    allowedMethods: params.allowed_payment_method_types,
  };
}

export const checkoutRoutes = [
  route("POST /v1/checkout/sessions", createParams, (account, params) =>
    showCheckout(
      account,
      add(account.checkouts, {
        ...account.make("cs"),
        ...goodsOf(account, params),
        ...termsOf(account, params),
        coupon: null,
        company: null,
        customer: params.customer ? liveCustomer(account, params.customer).id : "",
        mode: params.mode,
        successUrl: params.success_url,
        cancelUrl: params.cancel_url ?? params.success_url,
        expiresAt: account.now + 24 * 3600,
        status: "open",
        paid: false,
        intent: null,
        invoice: null,
        subscription: null,
      }),
    ),
  ),
  route(
    "GET /v1/checkout/sessions/:id",
    z.strictObject({ expand: expandable("payment_intent", "invoice") }),
    (account, { expand }, id) => showCheckout(account, find(account.checkouts, id), expand),
  ),
  route("POST /v1/checkout/sessions/:id/expire", noParams, (account, _params, id) =>
    showCheckout(account, expireCheckout(account, find(account.checkouts, id))),
  ),
];
