import type Stripe from "stripe";
import type { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { pricing } from "@/lib/base/config/pricing";
import type { PlanPeriod } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { manageBilling } from "../manage-billing";
import { CURRENCY, isAbove, shareLeft, upgradeCredits, type PaidPlan } from "../prices";
import { planItemOf, priceIdOf, productIdOf } from "../stripe/catalog";
import { PLAN_METHOD_TYPES, TAX_ON_TOP } from "../stripe/checkout-terms";
import { stripe } from "../stripe/client";
import { fromUnix, idOf, scheduledEnd, sumOf, toUnix, WHOLE_PAGES } from "../stripe/objects";
import { fetchSubscription, findPaidPeriod } from "./edit-subscription";
import { planLineOf } from "./plan-line";
import { choosePlanSchema } from "./subscribe";

export interface PlanQuote {
  /** The second from which an upgrade is prorated. */
  at: number;
  /** With discounts and tax. Zero unless it is an upgrade. */
  due_now_cents: number;
  tax_cents: number;
  credits_now: number;
  /** From the next renewal, before discounts and tax. */
  monthly_cents: number;
}

type NewPrice = Pick<Stripe.SubscriptionUpdateParams.Item, "price" | "price_data">;

export interface PlanChange {
  subscription: Stripe.Subscription;
  from: PaidPlan;
  isUpgrade: boolean;
  items: (NewPrice & { id: string })[];
  quote: PlanQuote;
}

/** The price at which the subscriber last paid for `plan`. Stripe cannot subscribe to an archived one, only to its like. */
async function ownPrice(
  { id, customer }: Stripe.Subscription,
  plan: PaidPlan,
): Promise<[NewPrice, number] | null> {
  const { data } = await stripe().invoices.list({
    customer: idOf(customer) ?? "",
    subscription: id,
    status: "paid",
    ...WHOLE_PAGES,
  });
  const priceId = data.map(planLineOf).find((line) => line?.plan === plan)?.priceId;
  if (!priceId) return null;
  const price = await stripe().prices.retrieve(priceId);
  const cents = price.unit_amount ?? 0;
  const like = { product: productIdOf(plan), currency: CURRENCY, unit_amount: cents, ...TAX_ON_TOP };
  return [
    price.active ? { price: priceId } : { price_data: { ...like, recurring: { interval: "month" } } },
    cents,
  ];
}

async function priceFor(
  subscription: Stripe.Subscription,
  paid: PlanPeriod,
  plan: PaidPlan,
): Promise<[NewPrice, number]> {
  const own = plan === paid.plan ? await ownPrice(subscription, plan) : null;
  return own ?? [{ price: await priceIdOf(plan) }, pricing().plans[plan].monthly_cents ?? 0];
}

/** Stripe's portal can put a bank account on a subscription, and Stripe cannot hold an upgrade until a debit arrives. */
async function checkMethodCanUpgrade({
  customer,
  default_payment_method: method,
}: Stripe.Subscription): Promise<void> {
  const { data } = await stripe().customers.listPaymentMethods(idOf(customer) ?? "", WHOLE_PAGES);
  const type = data.find(({ id }) => id === idOf(method))?.type;
  if (!type || PLAN_METHOD_TYPES.includes(type)) return;
  throw new AppError(
    "conflict",
    "An upgrade is paid at once, by card or Link. Make one of those your default payment method first.",
  );
}

/** What changing to `plan` at the second `at` would do and cost. Null if the subscription is already on that plan. */
export async function preparePlanChange(
  workspaceId: string,
  plan: PaidPlan,
  at: number,
): Promise<PlanChange | null> {
  const subscription = await fetchSubscription(workspaceId);
  const current = planItemOf(subscription);
  if (!current || current.plan === plan) return null;
  if (scheduledEnd(subscription)) {
    throw new AppError("conflict", "This subscription is set to end. Keep it first, then change its plan.");
  }
  const paid = await findPaidPeriod(workspaceId, subscription);
  if (!paid) throw new AppError("conflict", "The plan can be changed once this month's invoice is paid.");
  const [price, monthly] = await priceFor(subscription, paid, plan);
  const items = [{ id: current.item.id, ...price }];
  const isUpgrade = isAbove(plan, paid.plan);
  if (isUpgrade) await checkMethodCanUpgrade(subscription);
  const from = Math.max(at, current.item.current_period_start);
  const preview = isUpgrade
    ? await stripe().invoices.createPreview({
        subscription: subscription.id,
        subscription_details: { items, proration_behavior: "always_invoice", proration_date: from },
      })
    : null;
  const quote = {
    at: from,
    due_now_cents: preview?.amount_due ?? 0,
    tax_cents: sumOf(preview?.total_taxes),
    credits_now: isUpgrade ? upgradeCredits(paid.plan, plan, shareLeft(paid, fromUnix(from))) : 0,
    monthly_cents: monthly,
  };
  return { subscription, from: current.plan, isUpgrade, items, quote };
}

/** What Stripe would charge. Passing the quote to `changePlan` makes sure that nothing else is. */
export function quotePlanChange(actor: Actor, input: z.input<typeof choosePlanSchema>): Promise<PlanQuote> {
  return manageBilling(actor, async () => {
    const { plan } = parseInput(choosePlanSchema, input);
    const change = await preparePlanChange(actor.workspaceId, plan, toUnix(new Date()));
    if (!change)
      throw new AppError("conflict", "The subscription is already on this plan. Reload the page to see it.");
    return change.quote;
  });
}
