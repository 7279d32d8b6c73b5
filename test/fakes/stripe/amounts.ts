// Discounts and tax. The discount comes off first, and tax is added to what is left.
import type { Account, Adjustments, Coupon, Invoice } from "./account";
import { invalid } from "./protocol";

export const PROMOTION_CODES = {
  LAUNCH20: { percentOff: 20, duration: "once" },
  FRIEND25: { percentOff: 25, duration: "forever" },
  ONTHEHOUSE: { percentOff: 100, duration: "forever" },
} satisfies Record<string, Coupon>;

/** The account is registered to collect tax in Germany alone. */
export function taxPercentIn(country: string | null | undefined): number {
  return country === "DE" ? 19 : 0;
}

export function needTaxActive(account: Account): void {
  if (!account.taxIsActive)
    throw invalid("Stripe Tax has not been activated on your account.", "automatic_tax");
}

export function amountsOf(subtotal: number, { percentOff, taxPercent }: Adjustments) {
  const discount = Math.round((subtotal * percentOff) / 100);
  const tax = Math.round(((subtotal - discount) * taxPercent) / 100);
  return { subtotal, discount, tax, total: subtotal - discount + tax };
}

export function invoiceAmounts(invoice: Invoice) {
  return amountsOf(
    invoice.lines.reduce((sum, { amount }) => sum + amount, 0),
    invoice,
  );
}

export function totalOf(invoice: Invoice): number {
  return invoiceAmounts(invoice).total;
}
