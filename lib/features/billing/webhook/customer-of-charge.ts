import type Stripe from "stripe";
import { orMissing, stripe } from "../stripe/client";
import { idOf } from "../stripe/objects";

export async function customerOfCharge(charge: string | Stripe.Charge | null): Promise<string | null> {
  const chargeId = idOf(charge);
  return chargeId && idOf((await orMissing(stripe().charges.retrieve(chargeId)))?.customer);
}
