import type { Tx } from "@/lib/base/db/client";
import type { PlanPeriod } from "@/lib/base/db/generated/client";
import { postEntry, type Entry } from "@/lib/features/ledger/post-entry";
import { lockWallet } from "@/lib/features/ledger/wallet";

/** The paid period whose credits are in the wallet. A paid plan without one was set by the operator. */
export function findOpenPeriod(tx: Tx, workspaceId: string): Promise<PlanPeriod | null> {
  return tx.planPeriod.findFirst({ where: { workspaceId, unusedCredits: null } });
}

/**
 * Raises or lowers what a period was paid for, whether it is running or over. Credits are taken from its unused ones
 * first, lapsed or not, so only those really spent come out of the rest of the balance, and that debt is repaid first.
 * The result is thus the same whether we hear of a refund before the lapse or after it.
 */
export async function adjustPeriod(
  tx: Tx,
  periodId: string,
  entry: Omit<Entry, "planCredits">,
): Promise<void> {
  const wallet = await lockWallet(tx, entry.workspaceId);
  const { unusedCredits, overdrawn } = await tx.planPeriod.findUniqueOrThrow({ where: { id: periodId } });
  const isOpen = unusedCredits === null;
  const unused = isOpen ? wallet.planCredits : Number(unusedCredits);
  const unusedChange =
    entry.credits < 0 ? Math.max(entry.credits, -unused) : Math.max(0, entry.credits - Number(overdrawn));
  const debtChange = unusedChange - entry.credits;
  await tx.planPeriod.update({
    where: { id: periodId },
    data: { overdrawn: { increment: debtChange }, ...(!isOpen && { unusedCredits: unused + unusedChange }) },
  });
  const planCredits = isOpen ? unusedChange : 0;
  const credits = planCredits - debtChange;
  if (credits !== 0) await postEntry(tx, { ...entry, credits, planCredits });
}
