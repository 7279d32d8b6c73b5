import type { Tx } from "@/lib/base/db/client";
import type { Payment } from "@/lib/base/db/generated/client";
import { postEntry, type Entry } from "@/lib/features/ledger/post-entry";
import { sendNotice } from "../alerts/send-alert";
import { adjustPeriod } from "../plans/period";
import { pauseAutoTopUp } from "../top-ups/pause";
import { creditsInWords, dayInWords, dollarsInWords, TOP_UP_NOW_PAUSED } from "../wording";
import type { Reversal } from "./read-reversals";

function entryFor(
  { workspaceId, cents, paidCents, createdAt }: Payment,
  reversal: Reversal,
  credits: number,
): Entry {
  const payment = `the ${dollarsInWords(paidCents ?? cents)} payment of ${dayInWords(createdAt)}`;
  const { disputed, returned, charged } = reversal;
  const cause = disputed ? "Dispute" : returned < charged ? "Partial refund" : "Refund";
  const description =
    credits < 0
      ? `${cause} of ${payment}`
      : `Credits given back, because ${payment} is no longer refunded or disputed`;
  return { workspaceId, kind: disputed ? "dispute" : "refund", credits, description };
}

async function announce(tx: Tx, { workspaceId, description, credits }: Entry): Promise<void> {
  // Or the fall in the balance would charge the card that has just been refunded.
  const paused = await pauseAutoTopUp(tx, workspaceId, "payment_reversed");
  await sendNotice(tx, {
    workspaceId,
    type: "payment.reversed",
    severity: "warning",
    title: description,
    body: `The ${creditsInWords(-credits)} that this money bought have been taken back.${paused ? TOP_UP_NOW_PAUSED : ""}`,
    data: { credits: -credits },
  });
}

/** Keeps the credits taken back from each payment in step with the share of it that has gone back to the payer. */
export async function takeBackCredits(
  tx: Tx,
  workspaceId: string,
  reversals: Map<string, Reversal>,
): Promise<void> {
  const reversed = [...reversals].filter(([, { returned }]) => returned > 0).map(([id]) => id);
  const payments = await tx.payment.findMany({
    where: {
      workspaceId,
      status: "paid",
      OR: [{ paymentIntentId: { in: reversed } }, { creditsTakenBack: { gt: 0 } }],
    },
    orderBy: { createdAt: "asc" },
  });
  for (const payment of payments) {
    const reversal = reversals.get(payment.paymentIntentId ?? "");
    if (!reversal) continue;
    // Rounds down, in the workspace's favour.
    const creditsTakenBack = (payment.credits * BigInt(reversal.returned)) / BigInt(reversal.charged);
    if (creditsTakenBack === payment.creditsTakenBack) continue;
    await tx.payment.update({ where: { id: payment.id }, data: { creditsTakenBack } });
    const entry = entryFor(payment, reversal, Number(payment.creditsTakenBack - creditsTakenBack));
    const periodId = payment.deliveredLate ? null : payment.periodId;
    await (periodId ? adjustPeriod(tx, periodId, entry) : postEntry(tx, entry));
    if (entry.credits < 0) await announce(tx, entry);
  }
}
