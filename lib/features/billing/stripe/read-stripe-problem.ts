import { AppError } from "@/lib/base/errors/app-error";
import { plansForSale } from "../prices";
import { findPrices, setupIsDue } from "./catalog";
import { explainingStripe, IMPATIENT } from "./client";

/** Why a payment would not work just now, in words for an owner, or null when it would. */
export async function readStripeProblem(): Promise<string | null> {
  try {
    const prices = await explainingStripe(() => findPrices(IMPATIENT));
    return plansForSale().every((plan) => prices.has(plan)) ? null : setupIsDue().message;
  } catch (error) {
    if (error instanceof AppError) return error.message;
    throw error;
  }
}
