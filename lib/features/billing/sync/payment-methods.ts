import type Stripe from "stripe";
import type { BillingAccount } from "@/lib/base/db/generated/client";
import { planItemOf } from "../stripe/catalog";
import { PLAN_METHOD_TYPES } from "../stripe/checkout-terms";
import { hasEnded, idOf } from "../stripe/objects";
import type { Snapshot } from "./read-snapshot";

type Method = Stripe.PaymentMethod | undefined;

function inWords(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function labelOf(method: Method): string | null {
  if (!method) return null;
  const { type, card, link } = method;
  if (card) return `${card.brand === "unknown" ? "Card" : inWords(card.brand)} ending in ${card.last4}`;
  if (link?.email) return `Link (${link.email})`;
  const bank = method.us_bank_account ?? method.sepa_debit ?? method.bacs_debit ?? method.acss_debit;
  return bank?.last4 ? `Bank account ending in ${bank.last4}` : inWords(type);
}

export function runningSubscription({ subscriptions }: Snapshot): Stripe.Subscription | undefined {
  return subscriptions.find((subscription) => !hasEnded(subscription) && planItemOf(subscription));
}

export function savedMethod(
  { methods }: Snapshot,
  wanted: string | { id: string } | null | undefined,
): Method {
  return methods.find(({ id }) => id === idOf(wanted));
}

export function defaultMethod(snapshot: Snapshot): Method {
  return savedMethod(snapshot, snapshot.customer?.invoice_settings.default_payment_method);
}

/** What the next renewal charges. Stripe takes the subscription's own method before the customer's default. */
export function renewalMethod(snapshot: Snapshot): Method {
  const running = runningSubscription(snapshot);
  return running && (savedMethod(snapshot, running.default_payment_method) ?? defaultMethod(snapshot));
}

/** The default that the customer has chosen since the last sync, if they have. */
export function newDefault(snapshot: Snapshot, { defaultCardId }: BillingAccount): Method {
  const method = defaultMethod(snapshot);
  return method?.id === defaultCardId ? undefined : method;
}

/** A new default that the subscription should charge and does not yet. Stripe does not pass it on by itself. */
export function defaultToPassOn(snapshot: Snapshot, account: BillingAccount): Method {
  const method = newDefault(snapshot, account);
  const fits = method && PLAN_METHOD_TYPES.includes(method.type) && runningSubscription(snapshot);
  return fits && renewalMethod(snapshot)?.id !== method.id ? method : undefined;
}

/**
 * What automatic top-ups charge. Checkout saves every method that is paid with, so the newest counts only when there
 * is no other. Once automatic top-up is on, only choosing a new default replaces the method that was agreed to.
 */
export function topUpMethod(snapshot: Snapshot, account: BillingAccount): Method {
  const known = savedMethod(snapshot, account.cardId);
  return (
    newDefault(snapshot, account) ??
    (account.autoTopUpEnabled ? known : undefined) ??
    renewalMethod(snapshot) ??
    defaultMethod(snapshot) ??
    known ??
    snapshot.methods[0]
  );
}
