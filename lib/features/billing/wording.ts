import type { PlanName } from "@/lib/base/config/pricing";
import type { TopUpPause } from "@/lib/base/db/generated/enums";

export const PLAN_LABELS: Record<PlanName, string> = {
  free: "Free",
  pro: "Pro",
  scale: "Scale",
  enterprise: "Enterprise",
};

export type PauseReason = TopUpPause | "no_address";

export const PAUSE_REASONS: Record<PauseReason, string> = {
  declined:
    "The card was declined. To resume, choose another default payment method, or save the automatic top-up settings to try it again.",
  authentication_required: "The bank wants you to approve the payment. Buy credits once by hand to resume.",
  no_card:
    "The payment method that it charged was removed. To resume, choose a new default payment method, or save the automatic top-up settings again.",
  no_address:
    "Tax cannot be worked out without your billing address. Add it under Billing details to resume.",
  payment_reversed:
    "Credits were taken back, for example after a refund. To resume, save the automatic top-up settings again.",
};

export function creditsInWords(credits: number | bigint): string {
  return `${credits.toLocaleString("en-US")} ${Math.abs(Number(credits)) === 1 ? "credit" : "credits"}`;
}

/** "$49" and "$12.50". */
export function dollarsInWords(cents: number, currency = "usd"): string {
  const format = { style: "currency", currency, trailingZeroDisplay: "stripIfInteger" } as const;
  return (cents / 100).toLocaleString("en-US", format);
}

export function dayInWords(time: Date | string, timeZone = "UTC"): string {
  return new Date(time).toLocaleDateString("en-US", { dateStyle: "medium", timeZone });
}

/** A top-up's line on its invoice. */
export function topUpInWords(credits: number | bigint): string {
  return `${credits.toLocaleString("en-US")} Hypedata credits`;
}

export const TOP_UP_NOW_PAUSED = " Automatic top-up is paused until an owner saves its settings again.";

/** A month's credits in the ledger. `UNDELIVERED_PAYMENTS_SQL` recognises old entries by this wording. */
export function planCreditsInWords(plan: PlanName, startsAt: Date, endsAt: Date): string {
  return `${PLAN_LABELS[plan]} plan credits for ${dayInWords(startsAt)} to ${dayInWords(endsAt)}`;
}

/** Begins the number of each invoice that the demo makes up. */
export const SAMPLE_INVOICE_PREFIX = "SAMPLE-";
