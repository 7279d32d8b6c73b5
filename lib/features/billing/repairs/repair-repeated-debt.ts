import type { Tx } from "@/lib/base/db/client";
import type { LedgerEntry } from "@/lib/base/db/generated/client";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { floorToQuarter } from "@/lib/features/usage/storage/layout";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import { accountOf } from "../account";
import { sendNotice } from "../alerts/send-alert";
import { creditsInWords } from "../wording";

/** Usage is kept by the quarter-hour. The request log, while it lasts, gives the rest of the way to `time`. */
async function spentBefore(tx: Tx, workspaceId: string, time: Date): Promise<number> {
  const quarter = floorToQuarter(time.getTime());
  const [usage] = await sumUsage({ workspaceId, mode: "live", edges: [0, quarter] }, tx);
  const { _sum: rest } = await tx.requestLog.aggregate({
    where: { workspaceId, mode: "live", createdAt: { gte: new Date(quarter), lt: time } },
    _sum: { cost: true, refunded: true },
  });
  return (usage?.credits ?? 0) + (rest.cost ?? 0) - (rest.refunded ?? 0);
}

/** Replays the ledger under the rule that plan credits which have repaid a debt do not lapse. */
async function creditsLapsedInError(tx: Tx, workspaceId: string, entries: LedgerEntry[]): Promise<number> {
  let funds = 0;
  let owed = 0;
  let repaidFromPlan = 0;
  let wasReversed = false;
  for (const { kind, reference, description, createdAt, ...entry } of entries) {
    const credits = Number(entry.credits);
    wasReversed ||= kind === "refund" || kind === "dispute";
    if (wasReversed && (kind === "plan" || (kind === "lapse" && reference === null))) {
      const balance = funds + owed - (await spentBefore(tx, workspaceId, createdAt));
      if (kind === "lapse") {
        owed += Math.min(-credits, Math.max(repaidFromPlan, -(balance + credits)));
        repaidFromPlan = 0;
      } else {
        const carried = description.startsWith("Upgrade") ? repaidFromPlan : 0;
        repaidFromPlan = carried + Math.min(credits, Math.max(0, -balance));
      }
    }
    funds += credits;
  }
  return owed;
}

/**
 * Release 0.1.0 let plan credits lapse although they had repaid a refund's debt, which brought the debt back every
 * month. This gives back what that cost, once per workspace. Call it before anything else changes the ledger.
 */
export async function repairRepeatedDebt(tx: Tx, workspaceId: string): Promise<void> {
  const { planCredits } = await lockWallet(tx, workspaceId);
  if ((await accountOf(tx, workspaceId)).debtsReviewed) return;
  await tx.billingAccount.update({ where: { workspaceId }, data: { debtsReviewed: true } });
  const entries = await tx.ledgerEntry.findMany({
    where: { workspaceId, kind: { not: "usage" } },
    // A month's lapse and the next month's credits can share a millisecond, and the lapse came first.
    orderBy: [{ createdAt: "asc" }, { kind: "asc" }],
  });
  const credits = await creditsLapsedInError(tx, workspaceId, entries);
  if (credits === 0) return;
  // This month's plan credits were covering the same debt again, and become plan credits once more.
  const stored = await tx.wallet.findUniqueOrThrow({ where: { workspaceId } });
  const posted = await postEntry(tx, {
    workspaceId,
    kind: "correction",
    credits,
    planCredits: Math.min(credits, Number(stored.planCredits) - planCredits),
    description: "Correction: credits for a refunded payment were taken back more than once",
    reference: "correction:repeated-debt",
  });
  if (!posted) return;
  await sendNotice(tx, {
    workspaceId,
    type: "payment.succeeded",
    severity: "info",
    title: `${creditsInWords(credits)} added to correct our mistake`,
    body: "After a refund or dispute, we took back the credits that you had spent again at each renewal, when we should have done so once. Your balance is now what it should have been. We are sorry.",
    data: { credits, amount: 0, automatic: false },
  });
}
