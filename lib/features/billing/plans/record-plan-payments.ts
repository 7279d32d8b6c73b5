import type Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { pricing } from "@/lib/base/config/pricing";
import type { Tx } from "@/lib/base/db/client";
import type { Payment, PlanPeriod } from "@/lib/base/db/generated/client";
import { newId } from "@/lib/base/secrets/random";
import { DAY_MS } from "@/lib/base/time/durations";
import { isAbove, shareLeft, upgradeCredits } from "../prices";
import { fromUnix, paymentIntentOf, scheduledEnd } from "../stripe/objects";
import type { Snapshot } from "../sync/read-snapshot";
import { PLAN_LABELS } from "../wording";
import { deliverLate } from "./deliver-late";
import { adjustPeriod } from "./period";
import { planLineOf, type PlanLine } from "./plan-line";
import { settlePlan } from "./settle-plan";

interface PaidLine extends PlanLine {
  workspaceId: string;
  invoice: Stripe.Invoice;
  paidAt: Date;
  subscription: Stripe.Subscription | undefined;
}

/** Paid after the period, or the subscription, had ended. */
function isLate(
  { paidAt, endsAt }: Pick<PlanPeriod, "endsAt" | "paidAt">,
  subscription?: Stripe.Subscription,
): boolean {
  return paidAt > endsAt || paidAt.getTime() > (subscription?.ended_at ?? Infinity) * 1000;
}

function stopOf(endsAt: Date, subscription?: Stripe.Subscription): Date {
  const graceEnd = new Date(endsAt.getTime() + billingSettings().BILLING_GRACE_DAYS * DAY_MS);
  const cancelled = subscription?.ended_at
    ? fromUnix(subscription.ended_at)
    : subscription && scheduledEnd(subscription);
  return cancelled && cancelled < graceEnd ? cancelled : graceEnd;
}

function recordPayment(
  tx: Tx,
  { workspaceId, invoice }: PaidLine,
  bought: Pick<Payment, "kind" | "periodId"> & { credits: number; deliveredAt?: Date },
): Promise<Payment> {
  return tx.payment.create({
    data: {
      id: newId("pay"),
      workspaceId,
      ...bought,
      status: "paid",
      cents: invoice.amount_paid,
      invoiceId: invoice.id,
      paymentIntentId: paymentIntentOf(invoice),
      createdAt: fromUnix(invoice.created),
    },
  });
}

/** The credits are the plan's, whatever tax or a discount did to the invoice's total. */
async function recordPeriod(tx: Tx, line: PaidLine): Promise<void> {
  const { invoice, subscription, workspaceId, subscriptionId, plan, startsAt, endsAt, paidAt } = line;
  const credits = pricing().plans[plan].monthly_credits;
  const late = isLate(line, subscription);
  const life = late
    ? { stopsAt: startsAt, unusedCredits: 0 }
    : { stopsAt: stopOf(endsAt, subscription), unusedCredits: credits };
  await tx.planPeriod.create({
    data: { id: invoice.id, workspaceId, subscriptionId, plan, startsAt, endsAt, paidAt, ...life },
  });
  const payment = await recordPayment(tx, line, { kind: "plan_period", credits, periodId: invoice.id });
  if (late) await deliverLate(tx, payment);
}

/** Only a plan above the highest one paid for in the period adds credits, so switching back and forth adds none. */
async function recordUpgrade(tx: Tx, line: PaidLine): Promise<void> {
  const { workspaceId, subscriptionId, plan, startsAt, endsAt } = line;
  const period = await tx.planPeriod.findFirst({ where: { workspaceId, subscriptionId, endsAt } });
  if (!period || !isAbove(plan, period.plan)) return;
  const credits = upgradeCredits(period.plan, plan, shareLeft(period, startsAt));
  const deliveredAt = period.unusedCredits === null ? new Date() : undefined;
  const payment = await recordPayment(tx, line, {
    kind: "upgrade",
    credits,
    periodId: period.id,
    deliveredAt,
  });
  if (isLate(line, line.subscription)) return deliverLate(tx, payment);
  await tx.planPeriod.update({ where: { id: period.id }, data: { plan } });
  const description = `Upgrade to ${PLAN_LABELS[plan]} for the rest of the period`;
  await adjustPeriod(tx, period.id, { workspaceId, kind: "plan", credits, description });
  await settlePlan(tx, workspaceId);
}

async function updateStops(tx: Tx, workspaceId: string, subscriptions: Stripe.Subscription[]): Promise<void> {
  for (const period of await tx.planPeriod.findMany({ where: { workspaceId } })) {
    const subscription = subscriptions.find(({ id }) => id === period.subscriptionId);
    if (!subscription || isLate(period, subscription)) continue;
    const stopsAt = stopOf(period.endsAt, subscription);
    if (stopsAt.getTime() === period.stopsAt.getTime()) continue;
    await tx.planPeriod.update({ where: { id: period.id }, data: { stopsAt } });
  }
}

/** A plan comes from paid invoices, each recorded once. The subscription only says when it stops. */
export async function recordPlanPayments(tx: Tx, workspaceId: string, snapshot: Snapshot): Promise<void> {
  const recorded = await tx.payment.findMany({ where: { workspaceId, periodId: { not: null } } });
  const recordedIds = new Set(recorded.map(({ invoiceId }) => invoiceId));
  const fresh = snapshot.invoices.flatMap((invoice): PaidLine[] => {
    const line = invoice.status === "paid" && !recordedIds.has(invoice.id) && planLineOf(invoice);
    if (!line) return [];
    const paidAt = fromUnix(invoice.status_transitions.paid_at ?? invoice.created);
    const subscription = snapshot.subscriptions.find(({ id }) => id === line.subscriptionId);
    return [{ ...line, workspaceId, invoice, paidAt, subscription }];
  });
  for (const line of fresh) if (!line.prorated) await recordPeriod(tx, line);
  await updateStops(tx, workspaceId, snapshot.subscriptions);
  await settlePlan(tx, workspaceId);
  for (const line of fresh) if (line.prorated) await recordUpgrade(tx, line);
}
