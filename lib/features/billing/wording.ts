import type { PlanName } from "@/lib/base/config/pricing";
import type { TopUpPause } from "@/lib/base/db/generated/enums";

export const PLAN_LABELS: Record<PlanName, string> = {
  free: "Free",
  pro: "Pro",
  scale: "Scale",
  enterprise: "Enterprise",
};

export const PAUSE_REASONS: Record<TopUpPause, string> = {
  declined: "The card was declined. Change the card or buy credits to resume.",
  authentication_required: "The bank wants you to approve the payment. Buy credits once by hand to resume.",
  no_card: "No card is saved. Add a card or buy credits to resume.",
  payment_reversed: "A payment was refunded or disputed. Save the settings again to resume.",
};

export function creditsInWords(credits: number | bigint): string {
  return `${credits.toLocaleString("en-US")} ${Math.abs(Number(credits)) === 1 ? "credit" : "credits"}`;
}

/** "$49" and "$12.50". */
export function dollarsInWords(cents: number): string {
  const format = { style: "currency", currency: "usd", trailingZeroDisplay: "stripIfInteger" } as const;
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
