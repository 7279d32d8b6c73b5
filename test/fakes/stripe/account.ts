// What one Stripe account holds. Times are Unix seconds.
import { randomBytes } from "node:crypto";
import Stripe from "stripe";
import type { Reply } from "./protocol";

interface Made {
  id: string;
  created: number;
}

/** How a card answers a charge made while its holder is away. */
export type CardAnswer = "approve" | "decline" | "authenticate";

export interface Customer extends Made {
  email: string | null;
  name: string | null;
  defaultCard: string | null;
  businessName: string | null;
  address: Stripe.Address | null;
  taxIds: string[];
  deleted: boolean;
}

export type MethodType = "card" | "link" | "us_bank_account";

/** A saved payment method of any type. */
export interface Card extends Made {
  type: MethodType;
  customer: string | null;
  last4: string;
  answer: CardAnswer;
}

export interface Product extends Made {
  name: string;
  active: boolean;
}

export interface Price extends Made {
  product: string;
  amount: number;
  lookupKey: string | null;
  active: boolean;
  taxBehavior: "exclusive" | "unspecified";
}

export interface Coupon {
  percentOff: number;
  duration: "once" | "forever";
}

export interface Company {
  name: string;
  address: Stripe.Address;
  taxId?: string;
}

/** What stands between a list price and a total. */
export interface Adjustments {
  percentOff: number;
  taxPercent: number;
}

export interface Checkout extends Made {
  /** Empty for a page that was opened without a customer. */
  customer: string;
  /** The payment method types on offer. Undefined offers all that the account has. */
  allowedMethods: string[] | undefined;
  savedMethods: string[];
  takesCodes: boolean;
  takesTaxId: boolean;
  keepsDetails: boolean;
  automaticTax: boolean;
  /** What the buyer has entered so far. */
  coupon: Coupon | null;
  company: Company | null;
  mode: "payment" | "subscription";
  amount: number;
  description: string;
  price: Price | null;
  makesInvoice: boolean;
  successUrl: string;
  cancelUrl: string;
  expiresAt: number;
  status: "open" | "complete" | "expired";
  paid: boolean;
  intent: { id: string; status: Stripe.PaymentIntent.Status } | null;
  invoice: string | null;
  subscription: string | null;
}

export interface Subscription extends Made {
  customer: string;
  price: Price;
  /** A change of price that waits for its invoice to be paid. */
  pending: { price: Price; invoice: string; expiresAt: number } | null;
  card: string;
  automaticTax: boolean;
  coupon: Coupon | null;
  /** When the cancellation was asked for. */
  canceledAt: number | null;
  status: "active" | "past_due" | "canceled";
  periodStart: number;
  periodEnd: number;
  cancelAt: number | null;
  cancelAtPeriodEnd: boolean;
  endedAt: number | null;
  latestInvoice: string | null;
}

export interface Line {
  amount: number;
  description: string;
  plan?: { price: Price; prorated: boolean; start: number; end: number };
}

export interface Invoice extends Made, Adjustments {
  autoAdvance: boolean;
  automaticTax: boolean;
  /** A bank debit that has been started. */
  debit: { id: string; status: Stripe.PaymentIntent.Status } | null;
  customer: string;
  subscription: string | null;
  reason: Stripe.Invoice.BillingReason;
  description: string | null;
  lines: Line[];
  status: "draft" | "open" | "paid" | "void" | "uncollectible";
  number: string | null;
  attempts: number;
  paidAt: number | null;
  intent: string | null;
}

export interface Charge extends Made {
  customer: string;
  intent: string;
  amount: number;
  status: "succeeded" | "failed";
}

export interface Refund extends Made {
  charge: string;
  amount: number;
  status: "succeeded" | "failed";
}

export interface Dispute extends Made {
  charge: string;
  amount: number;
  status: Stripe.Dispute.Status;
}

export type Event = Made &
  Reply<Omit<Stripe.EventBase, "data">> & { data: { object: object; previous_attributes?: object } };

export interface Clock {
  /** In milliseconds. */
  now(): number;
  set(time: number): void;
}

export class Account {
  url = "";
  /** On by default in some new accounts. */
  managedPayments = false;
  taxIsActive = true;
  onEvent: (event: Event) => void = () => undefined;
  readonly customers: Customer[] = [];
  readonly cards: Card[] = [];
  readonly products: Product[] = [];
  readonly prices: Price[] = [];
  readonly checkouts: Checkout[] = [];
  readonly subscriptions: Subscription[] = [];
  readonly invoices: Invoice[] = [];
  readonly charges: Charge[] = [];
  readonly refunds: Refund[] = [];
  readonly disputes: Dispute[] = [];
  readonly portalConfigurations: (Made & Reply<Stripe.BillingPortal.Configuration>)[] = [];
  readonly portalVisits: (Made & { customer: string; returnUrl: string })[] = [];
  readonly endpoints: (Made & Reply<Stripe.WebhookEndpoint>)[] = [];
  readonly events: Event[] = [];

  constructor(
    readonly clock: Clock,
    readonly webhookSecret: string,
  ) {}

  get now(): number {
    return Math.floor(this.clock.now() / 1000);
  }

  make(prefix: string): Made {
    return { id: `${prefix}_${randomBytes(9).toString("hex")}`, created: this.now };
  }

  emit(type: Stripe.Event.Type, object: object, previous?: object): void {
    const data = { object, ...(previous && { previous_attributes: previous }) };
    const event: Event = {
      ...this.make("evt"),
      object: "event",
      type,
      api_version: Stripe.API_VERSION,
      data,
    };
    this.events.push(event);
    this.onEvent(event);
  }
}

export function add<Item>(items: Item[], item: NoInfer<Item>): Item {
  items.push(item);
  return item;
}
