import { pricing, type PlanName } from "@/lib/base/config/pricing";

export const CURRENCY = "usd";

/** The plans that owners can buy, cheapest first. */
export const PAID_PLANS = ["pro", "scale"] as const satisfies PlanName[];
export type PaidPlan = (typeof PAID_PLANS)[number];

/** A paid plan that the operator has priced. One priced `null` or 0 is not for sale. */
export function plansForSale(): PaidPlan[] {
  return PAID_PLANS.filter((plan) => pricing().plans[plan].monthly_cents);
}

export function isAbove(plan: PlanName, other: PlanName): boolean {
  return pricing().plans[plan].monthly_credits > pricing().plans[other].monthly_credits;
}

export function topUpCredits(cents: number): number {
  return (cents / 100) * pricing().top_up.credits_per_dollar;
}

/** An upgrade pays for the rest of the period, and so gets that share of the extra credits. */
export function upgradeCredits(from: PlanName, to: PlanName, shareOfPeriod: number): number {
  const { plans } = pricing();
  return Math.floor((plans[to].monthly_credits - plans[from].monthly_credits) * shareOfPeriod);
}

export function shareLeft(period: { startsAt: Date; endsAt: Date }, at: Date): number {
  const end = period.endsAt.getTime();
  return Math.min(1, Math.max(0, (end - at.getTime()) / (end - period.startsAt.getTime())));
}
