import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import type { PlanName } from "@/lib/base/config/pricing";
import { db, type Tx } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";

export interface WalletState {
  plan: PlanName;
  balance: number;
  planCredits: number;
  periodEndsAt: Date | null;
  freeUserId: string | null;
}

/**
 * Plan credits are a part of the balance, so they cannot exceed it. Any that would have gone to repay a debt, which a
 * refund of spent credits leaves. They are used up by that, and so are not there to lapse.
 */
export function planCreditsAfterDebt(planCredits: number, balance: number): number {
  return Math.max(0, Math.min(planCredits, balance));
}

export async function readWallet(tx: Tx, workspaceId: string): Promise<WalletState> {
  const wallet = await tx.wallet.findUnique({ where: { workspaceId } });
  if (!wallet) throw notFound("workspace");
  const { plan, balance, planCredits, periodEndsAt, freeUserId } = wallet;
  return {
    plan,
    balance: Number(balance),
    planCredits: planCreditsAfterDebt(Number(planCredits), Number(balance)),
    periodEndsAt,
    freeUserId,
  };
}

/**
 * Locks the wallet. The workspace's API requests wait until the transaction ends, so do nothing slow after calling
 * this.
 */
export async function lockWallet(tx: Tx, workspaceId: string): Promise<WalletState> {
  await tx.$executeRaw`SELECT FROM wallets WHERE workspace_id = ${workspaceId} FOR NO KEY UPDATE`;
  return readWallet(tx, workspaceId);
}

export interface BalanceView {
  balance: number;
  plan: PlanName;
  plan_credits: number;
  period_ends_at: string | null;
}

export async function readBalance(actor: Actor): Promise<BalanceView> {
  authorize(actor, "balance.read");
  const { balance, plan, planCredits, periodEndsAt } = await readWallet(db(), actor.workspaceId);
  return { balance, plan, plan_credits: planCredits, period_ends_at: periodEndsAt?.toISOString() ?? null };
}
