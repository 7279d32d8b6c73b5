import type { Tx } from "@/lib/base/db/client";
import type { LedgerEntry, Wallet } from "@/lib/base/db/generated/client";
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

interface Harm {
  /** Credits that lapsed although they had repaid a debt. */
  owed: number;
  /** How many of the running month's plan credits have repaid a debt, and would lapse in the same way. */
  usedUp: number;
}

/** Replays the ledger under the rule that plan credits which have repaid a debt do not lapse. */
async function findHarm(tx: Tx, wallet: Wallet, entries: LedgerEntry[]): Promise<Harm> {
  let funds = 0;
  let owed = 0;
  let wasReversed = false;
  let repaidOnArrival = 0;
  let addedSinceLowest = 0;
  // A debt is repaid when plan credits arrive, or later, when a refund takes the balance's other credits below zero.
  // Credits that were added after that hide the debt, so it is measured where those other credits were lowest.
  const repaidOutOf = (planCredits: number, balance: number): number =>
    Math.min(planCredits, Math.max(repaidOnArrival, addedSinceLowest - (balance - planCredits)));

  for (const { kind, reference, description, createdAt, ...entry } of entries) {
    const credits = Number(entry.credits);
    const isReversal = kind === "refund" || kind === "dispute";
    wasReversed ||= isReversal;
    if (wasReversed && (kind === "plan" || kind === "lapse")) {
      const balance = funds + owed - (await spentBefore(tx, wallet.workspaceId, createdAt));
      if (kind === "lapse" && reference === null) owed += repaidOutOf(-credits, balance);
      const carried = description.startsWith("Upgrade") ? repaidOnArrival : 0;
      repaidOnArrival = carried + Math.max(0, Math.min(credits, -balance));
    }
    // A reversal that is undone may give back plan credits.
    const changesPlan = kind === "plan" || kind === "lapse" || (isReversal && credits > 0);
    addedSinceLowest = changesPlan ? 0 : Math.max(0, addedSinceLowest + credits);
    funds += credits;
  }
  const usedUp = wasReversed ? repaidOutOf(Number(wallet.planCredits), Number(wallet.balance) + owed) : 0;
  return { owed, usedUp };
}

/**
 * Release 0.1.0 let plan credits lapse although they had repaid a refund's debt, which brought the debt back every
 * month. This gives back what that cost, once per workspace. Call it before anything else changes the ledger.
 */
export async function repairRepeatedDebt(tx: Tx, workspaceId: string): Promise<void> {
  await lockWallet(tx, workspaceId);
  if ((await accountOf(tx, workspaceId)).debtsReviewed) return;
  await tx.billingAccount.update({ where: { workspaceId }, data: { debtsReviewed: true } });
  const entries = await tx.ledgerEntry.findMany({
    where: { workspaceId, kind: { not: "usage" } },
    // A month's lapse and the next month's credits can share a millisecond, and the lapse came first.
    orderBy: [{ createdAt: "asc" }, { kind: "asc" }],
  });
  // As it is stored: `lockWallet` never reports more plan credits than the balance.
  const wallet = await tx.wallet.findUniqueOrThrow({ where: { workspaceId } });
  const { owed: credits, usedUp } = await findHarm(tx, wallet, entries);
  const posted =
    credits > 0 &&
    (await postEntry(tx, {
      workspaceId,
      kind: "correction",
      credits,
      description: "Correction: credits for a refunded payment were taken back more than once",
      reference: "correction:repeated-debt",
    }));
  await tx.wallet.update({
    where: { workspaceId },
    data: { planCredits: Number(wallet.planCredits) - usedUp },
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
