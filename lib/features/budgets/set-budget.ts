import type { Tx } from "@/lib/base/db/client";
import { lockWallet } from "@/lib/features/ledger/wallet";
import type { Budget, BudgetRow } from "./budget-view";
import { countPeriod } from "./count-period";

// These check no permission: they are steps of the operations that edit keys and projects. Each locks the wallet, which
// holds up the workspace's requests until the transaction ends.

const NO_BUDGET = {
  periodLimit: null,
  period: null,
  periodStart: null,
  periodEnd: null,
  periodZone: null,
  periodUsed: null,
  previousUsed: null,
  alertedPercent: null,
};

/** A new amount for the same period keeps the running count, and is worth new alerts. */
function newAmount(
  stored: BudgetRow,
  { credits }: Budget,
): { periodLimit?: number; alertedPercent?: number } {
  return Number(stored.periodLimit) === credits ? {} : { periodLimit: credits, alertedPercent: 0 };
}

/** Sets the budget that a key shares with the keys it replaces and is replaced by. */
export async function setKeyBudget(
  tx: Tx,
  { workspaceId, budgetId }: { workspaceId: string; budgetId: string },
  budget: Budget | null,
): Promise<void> {
  await lockWallet(tx, workspaceId);
  const where = { id: budgetId };
  const stored = await tx.keyBudget.findUniqueOrThrow({ where, include: { keys: { select: { id: true } } } });
  const family = { key_id: stored.keys.map(({ id }) => id) };
  if (!budget) await tx.keyBudget.update({ where, data: NO_BUDGET });
  else if (budget.period === stored.period)
    await tx.keyBudget.update({ where, data: newAmount(stored, budget) });
  else await tx.keyBudget.update({ where, data: await countPeriod(tx, workspaceId, budget, family) });
}

export async function setProjectBudget(
  tx: Tx,
  { workspaceId, projectId }: { workspaceId: string; projectId: string },
  budget: Budget | null,
): Promise<void> {
  await lockWallet(tx, workspaceId);
  const where = { projectId, workspaceId };
  const stored = await tx.projectBudget.findUnique({ where });
  if (stored && budget?.period === stored.period) {
    await tx.projectBudget.update({ where, data: newAmount(stored, budget) });
    return;
  }
  await tx.projectBudget.deleteMany({ where });
  if (!budget) return;
  const columns = await countPeriod(tx, workspaceId, budget, { project_id: projectId });
  await tx.projectBudget.create({ data: { ...where, ...columns } });
}
