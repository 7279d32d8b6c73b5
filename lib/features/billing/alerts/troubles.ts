import type { PlanPeriod } from "@/lib/base/db/generated/client";
import {
  creditsInWords,
  dayInWords,
  dollarsInWords,
  PAUSE_REASONS,
  PLAN_LABELS,
  type PauseReason,
} from "../wording";

/** Something that an owner should act on, worded once for the alert, the Billing page and Overview. */
export interface Trouble {
  kind: "low" | "empty" | "renewal_failed" | "payment_failed" | "auto_top_up_paused" | "cap_reached";
  severity: "warning" | "critical";
  title: string;
  detail: string;
}

export function balanceLow(balance: number): Trouble {
  return {
    kind: "low",
    severity: "warning",
    title: `Low balance: ${creditsInWords(balance)} left`,
    detail: "Add credits before they run out, or live requests will be refused.",
  };
}

export function balanceEmpty(balance: number): Trouble {
  return {
    kind: "empty",
    severity: "critical",
    title: "Out of credits",
    detail: `The balance is ${creditsInWords(balance)}. Live requests that cost more are refused with 402 until credits are added.`,
  };
}

/** `grace` is the period that is running on its grace, if there still is one. */
export function renewalFailed(grace: PlanPeriod | null): Trouble {
  return {
    kind: "renewal_failed",
    severity: "critical",
    title: "The plan's renewal payment failed",
    detail: grace
      ? `The ${PLAN_LABELS[grace.plan]} plan and its unused credits last until ${dayInWords(grace.stopsAt)} (UTC). Pay the open invoice by then to keep the plan.`
      : "The workspace is on the Free plan until the open invoice is paid.",
  };
}

export function paymentFailed(cents: number): Trouble {
  return {
    kind: "payment_failed",
    severity: "critical",
    title: `A payment of ${dollarsInWords(cents)} failed`,
    detail: "The bank did not make the payment, so no credits were added. Try another way to pay.",
  };
}

export function autoTopUpPaused(reason: PauseReason): Trouble {
  const failed = reason !== "payment_reversed";
  return {
    kind: "auto_top_up_paused",
    severity: failed ? "critical" : "warning",
    title: failed ? "Automatic top-up failed and is paused" : "Automatic top-up is paused",
    detail: PAUSE_REASONS[reason],
  };
}

export function capReached(capCents: number): Trouble {
  return {
    kind: "cap_reached",
    severity: "warning",
    title: `Automatic top-up reached its monthly cap of ${dollarsInWords(capCents)}`,
    detail:
      "The card is not charged again this month. Check that the usage is yours, then raise the cap or buy credits.",
  };
}
