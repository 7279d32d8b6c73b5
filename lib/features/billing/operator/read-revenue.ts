import { db } from "@/lib/base/db/client";
import { CURRENCY } from "../prices";

/** In US cents. */
export interface Revenue {
  /** Paid on the invoices dated in the range, with tax. */
  paid_cents: number;
  /** How much of that has since been refunded or disputed. */
  returned_cents: number;
  /** What is left, less the tax within it. */
  net_cents: number;
  invoices: number;
  /** The subscriptions that will renew, and their monthly prices before discounts and tax. */
  subscriptions: number;
  monthly_recurring_cents: number;
}

/** From our copy of Stripe's invoices. Covers every workspace and checks no permission, so it is for the operator only. */
export async function readRevenue(from: Date, to = new Date()): Promise<Revenue> {
  const [revenue] = await db().$queryRaw<[Revenue]>`
    SELECT * FROM (
      SELECT coalesce(sum(paid_cents), 0)::float8 AS paid_cents, coalesce(sum(returned_cents), 0)::float8 AS returned_cents,
        coalesce(round(sum((paid_cents - returned_cents) * (1 - coalesce(tax_cents, 0)::numeric / nullif(total_cents, 0)))), 0)::float8 AS net_cents,
        count(*)::int AS invoices
      FROM invoices WHERE status = 'paid' AND currency = ${CURRENCY} AND created_at >= ${from} AND created_at < ${to}
    ) paid, (
      SELECT count(*)::int AS subscriptions, coalesce(sum(next_renewal_cents), 0)::float8 AS monthly_recurring_cents
      FROM billing_accounts WHERE subscription_id IS NOT NULL AND cancel_at IS NULL AND NOT renewal_failed
    ) renewing`;
  return revenue;
}
