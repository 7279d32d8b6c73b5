import type { BillingView } from "@/lib/features/billing/billing-view";

/** Follows a monthly price, to say what else goes into the invoice's total. */
export function priceNote({ taxed, subscription }: BillingView): string {
  return `${subscription?.discounted ? ", less your discount" : ""}${taxed ? ", plus any tax" : ""}`;
}
