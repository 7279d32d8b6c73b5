import { billingSettings } from "@/lib/base/config/billing";
import { AppError } from "@/lib/base/errors/app-error";
import { HOUR_MS } from "@/lib/base/time/durations";
import { plansForSale } from "../prices";
import { findPrices, setupIsDue } from "./catalog";
import { explainingStripe, IMPATIENT } from "./client";
import { clearSetupProblems } from "./setup-problems";

/** The Billing page refreshes itself, and a tab left open would otherwise use up a small account's monthly reads. */
const TRUST_FOR_MS = HOUR_MS;
const lastWorked = new WeakMap<object, number>();

/** Why a payment would not work just now, in words for an owner, or null when it would. */
export async function readStripeProblem(): Promise<string | null> {
  if (Date.now() - (lastWorked.get(billingSettings()) ?? 0) < TRUST_FOR_MS) return null;
  try {
    const prices = await explainingStripe(() => findPrices(IMPATIENT));
    if (!plansForSale().every((plan) => prices.has(plan))) throw await setupIsDue("prices");
    await clearSetupProblems("prices");
    lastWorked.set(billingSettings(), Date.now());
    return null;
  } catch (error) {
    if (error instanceof AppError) return error.message;
    throw error;
  }
}
