import { pricing, type PlanName } from "@/lib/base/config/pricing";
import type { BalanceLevel } from "@/lib/base/db/generated/client";
import { creditAmount } from "@/lib/base/input/credits";

const MAX_THRESHOLD = 1_000_000_000;
const MIN_DEFAULT_THRESHOLD = 100;

export const thresholdField = creditAmount.refine(
  (credits) => credits >= 1 && credits <= MAX_THRESHOLD,
  `Use from 1 to ${MAX_THRESHOLD.toLocaleString("en-US")} credits.`,
);

/** Unless an owner chose otherwise, a balance is low below a tenth of the plan's monthly credits. */
export function lowThreshold(plan: PlanName, chosen: number | null): number {
  return chosen ?? Math.max(MIN_DEFAULT_THRESHOLD, Math.ceil(pricing().plans[plan].monthly_credits / 10));
}

export function levelOf(balance: number, lowBelow: number): BalanceLevel {
  if (balance <= 0) return "empty";
  return balance < lowBelow ? "low" : "ok";
}

/** A balance below this may be too small for a request, although it is not zero. */
export function dearestRequest(): number {
  return Math.max(...Object.values(pricing().costs));
}
