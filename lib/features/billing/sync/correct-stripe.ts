import Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { db } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log/logger";
import { HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { accountOf } from "../account";
import { isCollectable, withdrawInvoice } from "../plans/end-subscriptions";
import { planLineOf } from "../plans/plan-line";
import { planItemOf } from "../stripe/catalog";
import { stripe } from "../stripe/client";
import { hasEnded, scheduledEnd, subscriptionOf, toUnix } from "../stripe/objects";
import { syncCustomerTask } from "../tasks";
import { defaultToPassOn, runningSubscription } from "./payment-methods";
import type { Snapshot } from "./read-snapshot";

type Correction = () => Promise<unknown>;

const RETRY_OUTAGE_MS = 10 * MINUTE_MS;
/** A refusal lasts longer: an invoice cannot be voided for as long as a bank debit is under way. */
const RETRY_REFUSAL_MS = 6 * HOUR_MS;

/** The portal only ever cancels at the end of the period, and would leave an unpaid period to be collected. */
function isCancelledUnpaid(subscription: Stripe.Subscription, unpaid: Stripe.Invoice[]): boolean {
  const end = scheduledEnd(subscription);
  const item = planItemOf(subscription)?.item;
  if (!end || !item || toUnix(end) > item.current_period_end) return false;
  // A cancellation that was set before this period began meant the period to be had and paid for.
  if ((subscription.canceled_at ?? Infinity) < item.current_period_start) return false;
  return unpaid
    .map(planLineOf)
    .some((line) => line && !line.prorated && toUnix(line.endsAt) === item.current_period_end);
}

/** When a first bank debit fails, Stripe voids the invoice and leaves the subscription active. */
function neverStarted(invoices: Stripe.Invoice[]): boolean {
  const firstFailed = invoices.some(
    (one) => one.billing_reason === "subscription_create" && one.status === "void",
  );
  return firstFailed && !invoices.some(({ status }) => status === "paid");
}

function stopCollecting(subscription: Stripe.Subscription, snapshot: Snapshot): Correction[] {
  const invoices = [...snapshot.invoices, ...snapshot.drafts].filter(
    (one) => subscriptionOf(one) === subscription.id,
  );
  const unpaid = invoices.filter(isCollectable);
  const withdraw = (some: Stripe.Invoice[]): Correction[] =>
    some.map((invoice) => () => withdrawInvoice(invoice));
  if (hasEnded(subscription)) return withdraw(unpaid);
  if (isCancelledUnpaid(subscription, unpaid) || neverStarted(invoices)) {
    return [() => stripe().subscriptions.cancel(subscription.id), ...withdraw(unpaid)];
  }
  // Stripe would go on trying to charge for an upgrade that was waiting when the subscription was cancelled.
  return scheduledEnd(subscription)
    ? withdraw(unpaid.filter((invoice) => planLineOf(invoice)?.prorated))
    : [];
}

function bringUpToDate(snapshot: Snapshot, account: BillingAccount): Correction[] {
  const running = runningSubscription(snapshot);
  if (!running) return [];
  const method = defaultToPassOn(snapshot, account);
  const untaxed =
    billingSettings().STRIPE_TAX && !running.automatic_tax.enabled && snapshot.customer?.address?.country;
  const changes: Stripe.SubscriptionUpdateParams[] = [
    ...(method ? [{ default_payment_method: method.id }] : []),
    ...(untaxed ? [{ automatic_tax: { enabled: true } }] : []),
  ];
  return changes.map((change) => () => stripe().subscriptions.update(running.id, change));
}

/**
 * Changes at Stripe whatever would charge a customer for nothing, or other than the Billing page says. True if it
 * tried to, so that the snapshot is out of date. A failure is tried again later, and never holds up credits.
 */
export async function correctStripe(workspaceId: string, snapshot: Snapshot): Promise<boolean> {
  const corrections = [
    ...bringUpToDate(snapshot, await accountOf(db(), workspaceId)),
    ...snapshot.subscriptions
      .filter(planItemOf)
      .flatMap((subscription) => stopCollecting(subscription, snapshot)),
    ...snapshot.bounced.map((invoice) => () => withdrawInvoice(invoice)),
  ];
  for (const correct of corrections) {
    try {
      await correct();
    } catch (error) {
      if (!(error instanceof Stripe.errors.StripeError)) throw error;
      log.warn(
        { workspace_id: workspaceId, code: error.code },
        `Stripe did not take a correction: ${error.message}`,
      );
      const refused = error instanceof Stripe.errors.StripeInvalidRequestError;
      const runAt = new Date(Date.now() + (refused ? RETRY_REFUSAL_MS : RETRY_OUTAGE_MS));
      await syncCustomerTask.enqueue(db(), { workspaceId }, { runAt, key: `correct-stripe:${workspaceId}` });
    }
  }
  return corrections.length > 0;
}
