import type Stripe from "stripe";
import { PAID_PLANS, type PaidPlan } from "../prices";
import { planOfProduct } from "../stripe/catalog";
import { fromUnix, idOf, subscriptionOf } from "../stripe/objects";

export interface PlanLine {
  subscriptionId: string;
  plan: PaidPlan;
  priceId: string | null;
  /** Pays for the rest of a period that another invoice began. */
  prorated: boolean;
  startsAt: Date;
  endsAt: Date;
}

/** The line of a subscription's invoice that buys a plan. A whole period wins over prorations billed with it. */
export function planLineOf(invoice: Stripe.Invoice): PlanLine | undefined {
  const subscriptionId = subscriptionOf(invoice);
  const lines = invoice.lines.data.flatMap(({ pricing, parent, period, amount }): PlanLine[] => {
    const plan = planOfProduct(pricing?.price_details?.product);
    const prorated = (parent?.subscription_item_details ?? parent?.invoice_item_details)?.proration ?? false;
    // The negative proration line gives back the unused time of the plan left behind.
    if (!subscriptionId || !plan || (prorated && amount < 0)) return [];
    return [
      {
        subscriptionId,
        plan,
        priceId: idOf(pricing?.price_details?.price),
        prorated,
        startsAt: fromUnix(period.start),
        endsAt: fromUnix(period.end),
      },
    ];
  });
  // Under a 100% discount both lines of an upgrade are zero, and the higher plan is the one that is bought.
  lines.sort((one, other) => PAID_PLANS.indexOf(other.plan) - PAID_PLANS.indexOf(one.plan));
  return lines.find(({ prorated }) => !prorated) ?? lines[0];
}
