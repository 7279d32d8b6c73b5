import type Stripe from "stripe";
import { stripe } from "../stripe/client";
import { everyItem, idOf, sumOf, WHOLE_PAGES } from "../stripe/objects";

/** How much of one payment has gone back to the payer, in the charge's own currency. */
export interface Reversal {
  charged: number;
  returned: number;
  disputed: boolean;
}

function holdsFunds({ status, balance_transactions: movements }: Stripe.Dispute): boolean {
  if (status === "prevented") return movements.some(({ amount }) => amount < 0);
  // An inquiry, whose statuses start with "warning", moves no money.
  return status !== "won" && !status.startsWith("warning_");
}

async function reversalOf(charge: Stripe.Charge): Promise<Reversal> {
  const ofCharge = { charge: charge.id, ...WHOLE_PAGES };
  const refunds = charge.amount_refunded > 0 ? await everyItem(stripe().refunds.list(ofCharge)) : [];
  const disputes = charge.disputed ? await everyItem(stripe().disputes.list(ofCharge)) : [];
  const refunded = sumOf(refunds.filter(({ status }) => status !== "failed" && status !== "canceled"));
  const withdrawn = sumOf(disputes.filter(holdsFunds));
  return {
    charged: charge.amount,
    returned: Math.min(charge.amount, refunded + withdrawn),
    disputed: withdrawn > 0,
  };
}

/** Has an entry for every successful charge, so that a reversal that was undone shows as nothing returned. */
export async function readReversals(range: Stripe.ChargeListParams): Promise<Map<string, Reversal>> {
  const reversals = new Map<string, Reversal>();
  for await (const charge of stripe().charges.list(range)) {
    const paymentIntentId = idOf(charge.payment_intent);
    if (paymentIntentId && charge.status === "succeeded")
      reversals.set(paymentIntentId, await reversalOf(charge));
  }
  return reversals;
}
