import type { Tx } from "@/lib/base/db/client";
import type { BillingAccount, Payment } from "@/lib/base/db/generated/client";
import { newId } from "@/lib/base/secrets/random";
import { sendAlert } from "../alerts/send-alert";
import { capReached } from "../alerts/troubles";
import { topUpCredits } from "../prices";
import { isStripeConfigured } from "../stripe/client";
import { autoTopUpTask, queueOnce } from "../tasks";
import { activeRule, centsThisMonth, startOfMonth } from "./auto-top-up-rule";
import { pauseOverCard } from "./pause";

const OVERDUE_AFTER_MS = 2 * 60_000;

export function findTopUpInFlight(tx: Tx, workspaceId: string): Promise<Payment | null> {
  return tx.payment.findFirst({ where: { workspaceId, kind: "auto_top_up", status: "open" } });
}

async function alertOnCap(
  tx: Tx,
  { workspaceId, capAlertedMonth }: BillingAccount,
  capCents: number,
): Promise<void> {
  if (capAlertedMonth && capAlertedMonth >= startOfMonth()) return;
  await tx.billingAccount.update({ where: { workspaceId }, data: { capAlertedMonth: startOfMonth() } });
  await sendAlert(tx, workspaceId, capReached(capCents));
}

/** Records a top-up if one is due and queues its charge. Call with the wallet locked. True while one is due soon. */
export async function startAutoTopUp(tx: Tx, account: BillingAccount, balance: number): Promise<boolean> {
  const { workspaceId } = account;
  const rule = activeRule(account);
  if (!rule || balance >= rule.below || !isStripeConfigured()) return false;
  const inFlight = await findTopUpInFlight(tx, workspaceId);
  if (inFlight) return Date.now() - inFlight.createdAt.getTime() < OVERDUE_AFTER_MS;
  // A bank debit takes days, and no other is started meanwhile.
  if (await tx.payment.count({ where: { workspaceId, kind: "auto_top_up", status: "processing" } }))
    return false;
  const { cents, capCents } = rule;
  if (!account.cardId) {
    await pauseOverCard(tx, workspaceId, "no_card");
    return false;
  }
  if ((await centsThisMonth(tx, workspaceId)) + cents > capCents) {
    await alertOnCap(tx, account, capCents);
    return false;
  }
  const order = { kind: "auto_top_up", status: "open", cents, credits: topUpCredits(cents) } as const;
  await tx.payment.create({ data: { id: newId("pay"), workspaceId, ...order, createdAt: new Date() } });
  await queueOnce(tx, autoTopUpTask, workspaceId);
  return true;
}
