import type Stripe from "stripe";
import type { Tx } from "@/lib/base/db/client";
import { accountOf, isDeleted } from "../account";
import { sendAlert } from "../alerts/send-alert";
import { renewalFailed } from "../alerts/troubles";
import { findOpenPeriod } from "../plans/period";
import { planItemOf } from "../stripe/catalog";
import { hasEnded, scheduledEnd } from "../stripe/objects";
import { closeAccountTask, queueOnce } from "../tasks";
import { resumeAfterCardTrouble } from "../top-ups/pause";

function labelOf({ brand, last4 }: Stripe.PaymentMethod.Card): string {
  return `${brand === "unknown" ? "Card" : brand.charAt(0).toUpperCase() + brand.slice(1)} ending in ${last4}`;
}

export async function copyCard(
  tx: Tx,
  workspaceId: string,
  method: Stripe.PaymentMethod | undefined,
): Promise<void> {
  const cardId = method?.id ?? null;
  if (cardId === (await accountOf(tx, workspaceId)).cardId) return;
  const cardLabel = method?.card ? labelOf(method.card) : null;
  await tx.billingAccount.update({ where: { workspaceId }, data: { cardId, cardLabel } });
  if (cardId) await resumeAfterCardTrouble(tx, workspaceId);
}

export async function copySubscription(
  tx: Tx,
  workspaceId: string,
  all: Stripe.Subscription[],
): Promise<void> {
  const before = await accountOf(tx, workspaceId);
  const running = all.find((subscription) => !hasEnded(subscription) && planItemOf(subscription));
  const next = running && planItemOf(running);
  const failing = running?.status === "past_due" || running?.status === "unpaid";
  await tx.billingAccount.update({
    where: { workspaceId },
    data: {
      subscriptionId: running?.id ?? null,
      nextPlan: next?.plan ?? null,
      nextRenewalCents: next?.item.price.unit_amount ?? null,
      cancelAt: running ? scheduledEnd(running) : null,
      renewalFailed: failing,
    },
  });
  if (failing && !before.renewalFailed) {
    await sendAlert(tx, workspaceId, renewalFailed(await findOpenPeriod(tx, workspaceId)));
  }
  // A Checkout page can be completed in the moment that its workspace is deleted.
  if (running && (await isDeleted(tx, workspaceId))) await queueOnce(tx, closeAccountTask, workspaceId);
}
