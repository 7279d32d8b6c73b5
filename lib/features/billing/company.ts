import type { BillingAccount } from "@/lib/base/db/generated/client";
import type { CompanyView } from "./billing-view";

/** Null until the owner has given Stripe an address or a tax ID, in Checkout or in the portal. */
export function companyOf({ companyName, companyAddress, taxIds }: BillingAccount): CompanyView | null {
  if (!companyAddress && !taxIds) return null;
  return { name: companyName, address: companyAddress?.split("\n") ?? [], tax_ids: taxIds };
}
