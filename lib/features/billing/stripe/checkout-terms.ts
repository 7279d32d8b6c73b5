import type Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { CURRENCY } from "../prices";
import { topUpInWords } from "../wording";

export type CheckoutTerms = Stripe.Checkout.SessionCreateParams;

/** These confirm a payment at once and can pay for an upgrade. A bank debit can do neither. */
export const PLAN_METHOD_TYPES = ["card", "link"];

/** Tax is added to the list price. */
export const TAX_ON_TOP = { tax_behavior: "exclusive" } as const;

export function automaticTax(): { automatic_tax?: { enabled: true } } {
  return billingSettings().STRIPE_TAX ? { automatic_tax: { enabled: true } } : {};
}

function commonTerms(): CheckoutTerms {
  return {
    // Some new accounts have it on by default. It would make Stripe the seller, and refuses products with no tax code.
    managed_payments: { enabled: false },
    allow_promotion_codes: true,
    billing_address_collection: "required",
    name_collection: { business: { enabled: true, optional: true } },
    tax_id_collection: { enabled: true },
    ...automaticTax(),
  };
}

export function topUpTerms(cents: number, credits: number): CheckoutTerms {
  const product = { name: topUpInWords(credits) };
  const saved = { setup_future_usage: "off_session" } as const;
  return {
    ...commonTerms(),
    mode: "payment",
    line_items: [
      {
        price_data: { currency: CURRENCY, unit_amount: cents, product_data: product, ...TAX_ON_TOP },
        quantity: 1,
      },
    ],
    invoice_creation: { enabled: true },
    // Asked of each method: asking it of the whole payment would hide the methods that cannot be saved.
    payment_method_options: { card: saved, link: saved },
  };
}

export function planTerms(priceId: string): CheckoutTerms {
  return {
    ...commonTerms(),
    mode: "subscription",
    line_items: [{ price: priceId, quantity: 1 }],
    allowed_payment_method_types: PLAN_METHOD_TYPES,
  };
}
