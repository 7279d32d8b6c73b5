import type Stripe from "stripe";
import { z } from "zod";
import {
  add,
  type Account,
  type Card,
  type CardAnswer,
  type Company,
  type Customer,
  type MethodType,
} from "./account";
import { expandable, find, invalid, listOf, metadata, page, paging, route, type Reply } from "./protocol";

const LAST_FOUR = { approve: "4242", decline: "0341", authenticate: "3184" };

function showCustomer(
  customer: Customer,
  withTaxIds = false,
): Reply<Stripe.Customer | Stripe.DeletedCustomer> {
  const { id, created, email, name, defaultCard, deleted } = customer;
  if (deleted) return { id, object: "customer", deleted };
  return {
    id,
    object: "customer",
    created,
    email,
    name,
    ...(customer.businessName && { business_name: customer.businessName }),
    address: customer.address,
    ...(withTaxIds && {
      tax_ids: listOf(customer.taxIds.map((value) => ({ type: "eu_vat" as const, value }))),
    }),
    invoice_settings: { default_payment_method: defaultCard },
  };
}

function showCard({ id, created, customer, type, last4 }: Card): Reply<Stripe.PaymentMethod> {
  const details = {
    card: { card: { brand: "visa", last4, exp_month: 12, exp_year: 2034 } },
    link: { link: { email: "buyer@example.com" } },
    us_bank_account: { us_bank_account: { last4 } },
  };
  return { id, object: "payment_method", type, created, customer, ...details[type] };
}

export function liveCustomer(account: Account, id: string): Customer {
  return find(
    account.customers.filter(({ deleted }) => !deleted),
    id,
  );
}

export function saveCard(
  account: Account,
  customer: string,
  answer: CardAnswer,
  type: MethodType = "card",
): Card {
  // A customer's later cards end differently, so that a test can tell them apart.
  const last4 = String(
    Number(LAST_FOUR[answer]) + account.cards.filter((card) => card.customer === customer).length,
  ).padStart(4, "0");
  const card = add(account.cards, { ...account.make("pm"), customer, type, answer, last4 });
  account.emit("payment_method.attached", showCard(card));
  return card;
}

/** As in Stripe's dashboard or API: a subscription that has a method of its own goes on charging that one. */
export function makeDefault(account: Account, card: Card): void {
  const customer = find(account.customers, card.customer);
  customer.defaultCard = card.id;
  account.emit("customer.updated", showCustomer(customer));
}

/** What adding a card in the portal does. */
export function addDefaultCard(account: Account, customerId: string, answer: CardAnswer): void {
  const card = saveCard(account, customerId, answer);
  for (const subscription of account.subscriptions) {
    if (subscription.customer === customerId) subscription.card = card.id;
  }
  makeDefault(account, card);
}

export function saveCompany(account: Account, customerId: string, { name, address, taxId }: Company): void {
  const customer = find(account.customers, customerId);
  Object.assign(customer, { name, businessName: name, address, taxIds: taxId ? [taxId] : customer.taxIds });
  account.emit("customer.updated", showCustomer(customer));
}

export function removeCards(account: Account, customerId: string): void {
  find(account.customers, customerId).defaultCard = null;
  for (const card of account.cards.filter(({ customer }) => customer === customerId)) {
    card.customer = null;
    account.emit("payment_method.detached", showCard(card), { customer: customerId });
  }
}

export function cardOf(account: Account, customerId: string, cardId: string | null | undefined): Card {
  const card = account.cards.find(({ id, customer }) => id === cardId && customer === customerId);
  if (!card) throw invalid("The customer has no such payment method.", "payment_method");
  return card;
}

export const customerRoutes = [
  route(
    "POST /v1/customers",
    z.strictObject({
      email: z.email().optional(),
      name: z.string().max(256).optional(),
      metadata,
    }) satisfies z.ZodType<Stripe.CustomerCreateParams>,
    (account, { email = null, name = null }) =>
      showCustomer(
        add(account.customers, {
          ...account.make("cus"),
          email,
          name,
          defaultCard: null,
          businessName: null,
          address: null,
          taxIds: [],
          deleted: false,
        }),
      ),
  ),
  route(
    "GET /v1/customers/:id",
    z.strictObject({ expand: expandable("tax_ids") }),
    (account, { expand }, id) => showCustomer(find(account.customers, id), expand !== undefined),
  ),
  route(
    "GET /v1/customers/:id/payment_methods",
    z.strictObject({
      type: z.literal("card").optional(),
      ...paging,
    }) satisfies z.ZodType<Stripe.CustomerListPaymentMethodsParams>,
    (account, params, id) => {
      liveCustomer(account, id);
      return page(
        account.cards.filter(({ customer, type }) => customer === id && type === (params.type ?? type)),
        params,
        showCard,
      );
    },
  ),
];
