import Stripe from "stripe";
import { ConfigError } from "@/lib/base/config/define-settings";
import { pricing } from "@/lib/base/config/pricing";
import { serverSettings } from "@/lib/base/config/server";
import { CURRENCY, plansForSale, type PaidPlan } from "../prices";
import { EVENT_TYPES } from "../webhook/event-kinds";
import { PLAN_LABELS } from "../wording";
import { findPortalConfiguration, findPrices, lookupKeyOf, OUR_METADATA, productIdOf } from "./catalog";
import { TAX_ON_TOP } from "./checkout-terms";
import { isStripeConfigured, orMissing, stripe } from "./client";
import { everyItem, WHOLE_PAGES } from "./objects";

export interface SetupStep {
  what: string;
  id: string | null;
  outcome: "created" | "updated" | "unchanged" | "skipped";
  note?: string;
}

export interface SetupReport {
  steps: SetupStep[];
  /** Stripe tells it only when the endpoint is created. */
  webhook_secret: string | null;
}

// Plans change on the Billing page only: the portal would prorate a downgrade and refund credits already granted.
const PORTAL_FEATURES = {
  customer_update: { enabled: true, allowed_updates: ["name", "email", "address", "tax_id"] },
  invoice_history: { enabled: true },
  payment_method_update: { enabled: true },
  subscription_cancel: { enabled: true, mode: "at_period_end" },
  subscription_update: { enabled: false },
} satisfies Stripe.BillingPortal.ConfigurationCreateParams.Features;

async function setUpProduct(plan: PaidPlan): Promise<SetupStep> {
  const step = { what: `${PLAN_LABELS[plan]} product`, id: productIdOf(plan) };
  const product = await orMissing(stripe().products.retrieve(step.id));
  if (product?.active) return { ...step, outcome: "unchanged" };
  if (product) await stripe().products.update(step.id, { active: true });
  else await stripe().products.create({ id: step.id, name: `Hypedata ${PLAN_LABELS[plan]}` });
  return { ...step, outcome: product ? "updated" : "created" };
}

/** A price cannot be edited, so a changed amount is a new price that takes over the lookup key. */
async function setUpPrice(plan: PaidPlan): Promise<SetupStep> {
  const what = `${PLAN_LABELS[plan]} price`;
  const current = (await findPrices()).get(plan);
  if (current) {
    // A price made by an earlier release does not say that tax comes on top, which Stripe Tax needs to know.
    const isSilent = (await stripe().prices.retrieve(current)).tax_behavior === "unspecified";
    if (isSilent) await stripe().prices.update(current, TAX_ON_TOP);
    return { what, id: current, outcome: isSilent ? "updated" : "unchanged" };
  }
  const { id } = await stripe().prices.create({
    product: productIdOf(plan),
    currency: CURRENCY,
    unit_amount: pricing().plans[plan].monthly_cents ?? 0,
    recurring: { interval: "month" },
    lookup_key: lookupKeyOf(plan),
    transfer_lookup_key: true,
    ...TAX_ON_TOP,
  });
  return { what, id, outcome: "created" };
}

async function setUpPortal(): Promise<SetupStep> {
  const what = "Customer portal";
  const { configurations } = stripe().billingPortal;
  const existing = await findPortalConfiguration();
  if (!existing) {
    const { id } = await configurations.create({ features: PORTAL_FEATURES, metadata: OUR_METADATA });
    return { what, id, outcome: "created" };
  }
  const { subscription_update, subscription_cancel, payment_method_update } = existing.features;
  const sound =
    !subscription_update.enabled &&
    subscription_cancel.mode === "at_period_end" &&
    payment_method_update.enabled;
  if (!sound) await configurations.update(existing.id, { features: PORTAL_FEATURES });
  return { what, id: existing.id, outcome: sound ? "unchanged" : "updated" };
}

export function webhookUrl(): string {
  return `${serverSettings().APP_URL}/api/stripe/webhook`;
}

export async function findWebhookEndpoint(): Promise<Stripe.WebhookEndpoint | undefined> {
  const endpoints = await everyItem(stripe().webhookEndpoints.list(WHOLE_PAGES));
  return endpoints.find(({ url }) => url === webhookUrl());
}

export function hearsEverything({ status, enabled_events: events }: Stripe.WebhookEndpoint): boolean {
  return status === "enabled" && (events.includes("*") || EVENT_TYPES.every((type) => events.includes(type)));
}

async function setUpWebhook(): Promise<SetupStep & { secret?: string }> {
  const what = "Webhook endpoint";
  const existing = await findWebhookEndpoint();
  if (existing && hearsEverything(existing)) return { what, id: existing.id, outcome: "unchanged" };
  if (existing) {
    await stripe().webhookEndpoints.update(existing.id, { enabled_events: EVENT_TYPES, disabled: false });
    return { what, id: existing.id, outcome: "updated" };
  }
  try {
    const { id, secret } = await stripe().webhookEndpoints.create({
      url: webhookUrl(),
      enabled_events: EVENT_TYPES,
      api_version: Stripe.API_VERSION,
    });
    return { what, id, outcome: "created", secret };
  } catch (error) {
    // Stripe refuses an address that it cannot reach, such as a laptop's.
    if (!(error instanceof Stripe.errors.StripeInvalidRequestError) || error.param !== "url") throw error;
    const note = `Stripe refused ${webhookUrl()}. Set a public APP_URL, or run: stripe listen --forward-to ${webhookUrl()}`;
    return { what, id: null, outcome: "skipped", note };
  }
}

/** Creates what billing needs in the Stripe account and mends what has drifted. Safe to repeat. */
export async function setUpStripe(): Promise<SetupReport> {
  if (!isStripeConfigured()) throw new ConfigError("STRIPE_SECRET_KEY is not set");
  const steps: SetupStep[] = [];
  for (const plan of plansForSale()) steps.push(await setUpProduct(plan), await setUpPrice(plan));
  steps.push(await setUpPortal());
  const { secret, ...webhook } = await setUpWebhook();
  return { steps: [...steps, webhook], webhook_secret: secret ?? null };
}
