import Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { pricing } from "@/lib/base/config/pricing";
import { serverSettings } from "@/lib/base/config/server";
import { plansForSale, topUpCredits } from "../prices";
import { PLAN_LABELS } from "../wording";
import { findPortalConfiguration, findPrices } from "./catalog";
import { planTerms, topUpTerms, type CheckoutTerms } from "./checkout-terms";
import { IMPATIENT, isStripeConfigured, stripe } from "./client";
import { findWebhookEndpoint, hearsEverything, webhookUrl } from "./set-up-stripe";
import { acceptsTestCardsPublicly, TEST_KEY_WARNING } from "./test-mode";

export interface StripeCheck {
  status: "ok" | "off" | "warning" | "failed";
  message: string;
}

const RUN_SETUP = "Run “hypedata stripe setup”.";

/** Opens a Checkout page on the terms that customers get, and expires it. Returns Stripe's reason if it refuses. */
async function refusalOf(terms: CheckoutTerms): Promise<string | undefined> {
  const { sessions } = stripe().checkout;
  try {
    const { id } = await sessions.create({ ...terms, success_url: serverSettings().APP_URL }, IMPATIENT);
    await sessions.expire(id, {}, IMPATIENT);
    return undefined;
  } catch (error) {
    if (error instanceof Stripe.errors.StripeInvalidRequestError) return error.message;
    throw error;
  }
}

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
  const cents = pricing().top_up.minimum_dollars * 100;
  const trials = [topUpTerms(cents, topUpCredits(cents)), ...[...prices.values()].map(planTerms)];
  const refusal = (await Promise.all(trials.map(refusalOf))).find(Boolean);
  if (refusal)
    return { status: "failed", message: `Stripe refused to open a trial Checkout page: ${refusal}` };
  if (acceptsTestCardsPublicly()) return { status: "warning", message: TEST_KEY_WARNING };
  const late = "so changes at Stripe arrive up to an hour late";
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
    message: "The key works, Checkout opens, and the prices, portal and webhook endpoint are in place.",
  };
}

/** For `hypedata doctor`. Leaves nothing at Stripe but expired Checkout pages, and needs no database. */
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
