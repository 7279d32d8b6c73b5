import type Stripe from "stripe";
import type { Account, Invoice, Line } from "./account";
import { invoiceAmounts } from "./amounts";
import { listOf, type Reply } from "./protocol";

function showLine(
  { created, subscription }: Invoice,
  { amount, description, plan }: Line,
): Reply<Stripe.InvoiceLineItem> {
  const line = { object: "line_item", amount, description } as const;
  if (!plan) {
    const parent = { type: "invoice_item_details", invoice_item_details: { proration: false } } as const;
    return { ...line, period: { start: created, end: created }, parent };
  }
  return {
    ...line,
    period: { start: plan.start, end: plan.end },
    pricing: { type: "price_details", price_details: { price: plan.price.id, product: plan.price.product } },
    parent: {
      type: "subscription_item_details",
      subscription_item_details: { proration: plan.prorated, subscription },
    },
  };
}

export function showInvoice(account: Account, invoice: Invoice, withPayments = false): Reply<Stripe.Invoice> {
  const { id, created, customer, subscription, status, number, description, intent } = invoice;
  const url = status === "draft" ? null : `${account.url}/invoice/${id}`;
  const { subtotal, discount, tax, total } = invoiceAmounts(invoice);
  const attempt = intent ?? invoice.debit?.id;
  const payments: Reply<Stripe.InvoicePayment>[] = attempt
    ? [
        {
          object: "invoice_payment",
          status: intent ? "paid" : "open",
          payment: { type: "payment_intent", payment_intent: attempt },
        },
      ]
    : [];
  return {
    id,
    object: "invoice",
    created,
    customer,
    status,
    number,
    description,
    currency: "usd",
    subtotal,
    total_discount_amounts: invoice.percentOff ? [{ amount: discount }] : [],
    total_taxes: invoice.taxPercent ? [{ amount: tax }] : [],
    total,
    amount_due: total,
    amount_paid: status === "paid" ? total : 0,
    auto_advance: invoice.autoAdvance,
    attempt_count: invoice.attempts,
    billing_reason: invoice.reason,
    status_transitions: { paid_at: invoice.paidAt },
    hosted_invoice_url: url,
    invoice_pdf: url && `${url}/pdf`,
    lines: listOf(invoice.lines.map((line) => showLine(invoice, line))),
    parent: subscription ? { type: "subscription_details", subscription_details: { subscription } } : null,
    ...(withPayments && { payments: listOf(payments) }),
  };
}
