import type Stripe from "stripe";
import type { Tx } from "@/lib/base/db/client";
import { accountOf, isDeleted } from "../account";
import { sendAlert } from "../alerts/send-alert";
import { renewalFailed } from "../alerts/troubles";
import { findOpenPeriod } from "../plans/period";
import { planItemOf } from "../stripe/catalog";
import { scheduledEnd } from "../stripe/objects";
import { closeAccountTask, queueOnce } from "../tasks";
import { pauseOf, pauseOverCard, resumeAutoTopUp } from "../top-ups/pause";
import {
  defaultMethod,
  defaultToPassOn,
  labelOf,
  newDefault,
  renewalMethod,
  runningSubscription,
  topUpMethod,
} from "./payment-methods";
import type { Snapshot } from "./read-snapshot";

export async function copyMethods(tx: Tx, workspaceId: string, snapshot: Snapshot): Promise<void> {
  const before = await accountOf(tx, workspaceId);
  const method = topUpMethod(snapshot, before);
  await tx.billingAccount.update({
    where: { workspaceId },
    data: {
      cardId: method?.id ?? null,
      cardLabel: labelOf(method),
      planCardLabel: labelOf(renewalMethod(snapshot)),
      // A default stays new until the subscription has it too, so that the next sync tries again.
      ...(!defaultToPassOn(snapshot, before) && { defaultCardId: defaultMethod(snapshot)?.id ?? null }),
    },
  });
  if (method?.id === (before.cardId ?? undefined)) return;
  if (newDefault(snapshot, before)) {
    await resumeAutoTopUp(tx, workspaceId, ["declined", "authentication_required", "no_card"]);
  } else if (pauseOf(before) !== "payment_reversed") {
    // The method that was agreed to is gone, and nobody has agreed to the one that would take its place.
    await pauseOverCard(tx, workspaceId, "no_card", { replacing: true });
  }
}

function addressInLines({ line1, line2, postal_code: code, city, state, country }: Stripe.Address): string {
  const town = [code, city, state].filter(Boolean).join(" ");
  return [line1, line2, town, country].filter(Boolean).join("\n");
}

export async function copyCompany(tx: Tx, workspaceId: string, { customer }: Snapshot): Promise<void> {
  if (!customer) return;
  const before = await accountOf(tx, workspaceId);
  const companyAddress = (customer.address && addressInLines(customer.address)) || null;
  await tx.billingAccount.update({
    where: { workspaceId },
    data: {
      companyName: customer.business_name ?? customer.name ?? null,
      companyAddress,
      taxIds: customer.tax_ids?.data.map(({ value }) => value).join(", ") || null,
    },
  });
  if (companyAddress !== before.companyAddress) await resumeAutoTopUp(tx, workspaceId, ["no_address"]);
}

export async function copySubscription(tx: Tx, workspaceId: string, snapshot: Snapshot): Promise<void> {
  const before = await accountOf(tx, workspaceId);
  const paid = await findOpenPeriod(tx, workspaceId);
  const running = runningSubscription(snapshot);
  const next = running && planItemOf(running);
  const failing = running?.status === "past_due" || running?.status === "unpaid";
  await tx.billingAccount.update({
    where: { workspaceId },
    data: {
      subscriptionId: running?.id ?? null,
      nextPlan: next?.plan ?? null,
      nextRenewalCents: next?.item.price.unit_amount ?? null,
      // After a downgrade the subscription no longer shows the price of the plan that is paid for.
      ...(next && next.plan === paid?.plan && { planPriceCents: next.item.price.unit_amount }),
      planDiscounted: (running?.discounts.length ?? 0) > 0,
      cancelAt: running ? scheduledEnd(running) : null,
      renewalFailed: failing,
    },
  });
  if (failing && !before.renewalFailed) {
    await sendAlert(tx, workspaceId, renewalFailed(paid));
  }
  // A Checkout page can be completed in the moment that its workspace is deleted.
  if (running && (await isDeleted(tx, workspaceId))) await queueOnce(tx, closeAccountTask, workspaceId);
}
