import type Stripe from "stripe";
import { pricing } from "@/lib/base/config/pricing";
import type { AppError } from "@/lib/base/errors/app-error";
import { CURRENCY, PAID_PLANS, type PaidPlan } from "../prices";
import { notSetUp, stripe } from "./client";
import { everyItem, idOf, WHOLE_PAGES } from "./objects";
import { reportSetupProblem } from "./setup-problems";

/** Marks the portal configuration as ours, in an account that may serve other products too. */
export const OUR_METADATA = { managed_by: "hypedata" };

/** Reports to the operator that “stripe setup” must be run, and returns the error to show the owner. */
export async function setupIsDue(step: "prices" | "portal"): Promise<AppError> {
  await reportSetupProblem(step, "Run “hypedata stripe setup”.");
  return notSetUp();
}

/** Plans are known by product, so that subscribers on an old price keep their plan. */
export function productIdOf(plan: PaidPlan): string {
  return `hypedata_${plan}`;
}

export function lookupKeyOf(plan: PaidPlan): string {
  return `hypedata_${plan}_monthly`;
}

export function planOfProduct(productId: string | null | undefined): PaidPlan | undefined {
  return PAID_PLANS.find((plan) => productIdOf(plan) === productId);
}

/** Undefined for a subscription to something else that the operator sells. */
export function planItemOf(
  subscription: Stripe.Subscription,
): { plan: PaidPlan; item: Stripe.SubscriptionItem } | undefined {
  for (const item of subscription.items.data) {
    const plan = planOfProduct(idOf(item.price.product));
    if (plan) return { plan, item };
  }
  return undefined;
}

/** Stripe's price for each plan, where it charges what this server advertises. */
export async function findPrices(options?: Stripe.RequestOptions): Promise<Map<PaidPlan, string>> {
  const { data } = await stripe().prices.list(
    { lookup_keys: PAID_PLANS.map(lookupKeyOf), active: true },
    options,
  );
  return new Map(
    PAID_PLANS.flatMap((plan) => {
      const price = data.find(({ lookup_key }) => lookup_key === lookupKeyOf(plan));
      const agrees =
        price?.currency === CURRENCY && price.unit_amount === pricing().plans[plan].monthly_cents;
      return agrees ? [[plan, price.id] as const] : [];
    }),
  );
}

export async function priceIdOf(plan: PaidPlan): Promise<string> {
  const priceId = (await findPrices()).get(plan);
  if (!priceId) throw await setupIsDue("prices");
  return priceId;
}

export async function findPortalConfiguration(): Promise<Stripe.BillingPortal.Configuration | undefined> {
  const all = await everyItem(stripe().billingPortal.configurations.list({ active: true, ...WHOLE_PAGES }));
  return all.find(({ metadata }) => metadata?.managed_by === OUR_METADATA.managed_by);
}
