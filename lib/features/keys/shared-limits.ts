import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { leaveSpendBehind } from "@/lib/features/budgets/project-budgets";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { rateColumns, type RateLimit } from "./key-fields";
import type { KeyRow } from "./key-view";

// Steps of `updateKey` for the limits that a key shares with others. Each locks the wallet, and admission locks the wallet
// before `key_budgets`, so call them before anything else that writes that table.

/** Whether the actor is `key`, or a key that it replaces or is replaced by. */
async function isItself(tx: Tx, actor: Actor, { workspaceId, budgetId }: KeyRow): Promise<boolean> {
  return (
    actor.kind === "key" && (await tx.apiKey.count({ where: { id: actor.keyId, workspaceId, budgetId } })) > 0
  );
}

/** A key and its replacements draw on one allowance, so they have one limit. */
export async function setSharedRate(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  rate: RateLimit | null,
): Promise<void> {
  const { workspaceId, budgetId } = key;
  // Waiting for a rotation that is under way lets the update find the key that it makes.
  await tx.$executeRaw`SELECT FROM api_keys WHERE budget_id = ${budgetId} ORDER BY id FOR NO KEY UPDATE`;
  await tx.apiKey.updateMany({ where: { workspaceId, budgetId }, data: rateColumns(rate) });
  await lockWallet(tx, workspaceId);
  // A new limit starts whole, unless the key set it: tightening itself a little must not earn it a fresh burst.
  if (!(await isItself(tx, actor, key)))
    await tx.keyBudget.update({ where: { id: budgetId }, data: { ownRateAt: 0 } });
}

/** Call when `key` moves to another project. */
export async function leaveProject(tx: Tx, actor: Actor, key: KeyRow, newProjectId: string): Promise<void> {
  await leaveSpendBehind(tx, key, newProjectId);
  if (
    (await isItself(tx, actor, key)) &&
    (await tx.projectBudget.count({ where: { projectId: key.projectId } })) > 0
  ) {
    throw new AppError(
      "forbidden",
      "A key cannot move itself out of a project that has a budget. Ask an owner, or use another admin key.",
    );
  }
}
