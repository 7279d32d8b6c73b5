import Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { plansForSale } from "../prices";
import { PLAN_LABELS } from "../wording";
import { findPortalConfiguration, findPrices } from "./catalog";
import { IMPATIENT, isStripeConfigured } from "./client";
import { findWebhookEndpoint, hearsEverything, webhookUrl } from "./set-up-stripe";

export interface StripeCheck {
  status: "ok" | "off" | "warning" | "failed";
  message: string;
}

const RUN_SETUP = "Run “hypedata stripe setup”.";

async function checkAccount(): Promise<StripeCheck> {
  const prices = await findPrices(IMPATIENT);
  const unpriced = plansForSale().find((plan) => !prices.has(plan));
  if (unpriced) {
    return {
      status: "failed",
      message: `Stripe's ${PLAN_LABELS[unpriced]} price is missing or differs from ours. ${RUN_SETUP}`,
    };
  }
  if (!(await findPortalConfiguration())) {
    return { status: "failed", message: `The customer portal is not configured. ${RUN_SETUP}` };
  }
  const late = "so changes at Stripe arrive up to five minutes late";
  if (!billingSettings().STRIPE_WEBHOOK_SECRET) {
    return {
      status: "warning",
      message: `STRIPE_WEBHOOK_SECRET is not set, ${late}. Set it to the endpoint's signing secret.`,
    };
  }
  const endpoint = await findWebhookEndpoint();
  if (!endpoint || !hearsEverything(endpoint)) {
    return {
      status: "warning",
      message: `No endpoint sends every event to ${webhookUrl()}, ${late}. ${RUN_SETUP}`,
    };
  }
  return {
    status: "ok",
    message: "The key works, and the prices, portal and webhook endpoint are in place.",
  };
}

/** For `hypedata doctor`. Only reads, and needs no database. */
export async function checkStripe(): Promise<StripeCheck> {
  if (!isStripeConfigured()) {
    return {
      status: "off",
      message: "STRIPE_SECRET_KEY is not set. Credits come from “hypedata credits grant”.",
    };
  }
  try {
    return await checkAccount();
  } catch (error) {
    if (!(error instanceof Stripe.errors.StripeError)) throw error;
    const refused = error.statusCode === 401 || error.statusCode === 403;
    return {
      status: "failed",
      message: `${refused ? "Stripe refused STRIPE_SECRET_KEY" : "Stripe did not answer"}: ${error.message}`,
    };
  }
}
