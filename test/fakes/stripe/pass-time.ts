// What Stripe does by itself as time passes.
import type { Account, Invoice, Subscription } from "./account";
import { expireCheckout } from "./checkout";
import { collect, finalize, voidInvoice } from "./invoices";
import { find } from "./protocol";
import { changeSubscription } from "./show-subscription";
import { draftPeriod, endSubscription, monthAfter } from "./subscriptions";

/** A renewal stays a draft this long before it is charged. */
const DRAFT_SECONDS = 3600;
/** When retries have failed for this long, the subscription is cancelled. */
const DUNNING_SECONDS = 21 * 86_400;

type Due = [time: number, act: () => void];

function renew(account: Account, subscription: Subscription): void {
  const periodStart = subscription.periodEnd;
  changeSubscription(account, subscription, { periodStart, periodEnd: monthAfter(periodStart) });
  draftPeriod(account, subscription, "subscription_cycle");
}

function chargeRenewal(account: Account, subscription: Subscription, invoice: Invoice): void {
  if (finalize(account, invoice).status === "paid") return;
  const card = account.cards.find(({ id, customer }) => id === subscription.card && customer);
  if ((!card || collect(account, invoice, card)) && !subscription.endedAt)
    changeSubscription(account, subscription, { status: "past_due" });
}

function nextFor(account: Account, subscription: Subscription): Due {
  const { pending, cancelAt, status, periodStart, periodEnd } = subscription;
  const latest = find(account.invoices, subscription.latestInvoice);
  const end = () => endSubscription(account, subscription);
  if (pending) return [Math.min(pending.expiresAt, periodEnd), () => voidInvoice(account, latest)];
  if (status === "past_due") return [periodStart + DUNNING_SECONDS, end];
  return cancelAt || subscription.cancelAtPeriodEnd
    ? [cancelAt ?? periodEnd, end]
    : [periodEnd, () => renew(account, subscription)];
}

function nextDue(account: Account): Due | undefined {
  return [
    ...account.subscriptions
      .filter(({ endedAt }) => !endedAt)
      .map((subscription) => nextFor(account, subscription)),
    // Stripe promises to stop collecting only a cancelled subscription's finalised invoices, so here a draft goes on.
    ...account.invoices
      .filter(({ status, autoAdvance }) => status === "draft" && autoAdvance)
      .map((draft): Due => [
        draft.created + DRAFT_SECONDS,
        () => chargeRenewal(account, find(account.subscriptions, draft.subscription), draft),
      ]),
    ...account.checkouts
      .filter(({ status }) => status === "open")
      .map((checkout): Due => [checkout.expiresAt, () => expireCheckout(account, checkout)]),
  ].sort(([one], [other]) => one - other)[0];
}

/** Moves the clock on, stopping at each renewal, expiry and cancellation on the way. */
export function passTime(account: Account, milliseconds: number): void {
  const { clock } = account;
  const until = clock.now() + milliseconds;
  for (let due = nextDue(account); due && due[0] * 1000 <= until; due = nextDue(account)) {
    clock.set(Math.max(clock.now(), due[0] * 1000));
    due[1]();
  }
  clock.set(until);
}
