import { transaction, type Tx } from "@/lib/base/db/client";
import type { BalanceLevel } from "@/lib/base/db/generated/client";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { accountOf, isDeleted } from "../account";
import { activeRule } from "../top-ups/auto-top-up-rule";
import { startAutoTopUp } from "../top-ups/start-auto-top-up";
import { dearestRequest, levelOf, lowThreshold } from "./levels";
import { sendAlert } from "./send-alert";
import { balanceEmpty, balanceLow } from "./troubles";

const RANK: Record<BalanceLevel, number> = { ok: 0, low: 1, empty: 2 };
const REFUSALS_COUNT_FOR_MS = 3_600_000;

async function creditsAdded(tx: Tx, workspaceId: string): Promise<{ total: number; lastAt: number }> {
  const { _sum: sum, _max: max } = await tx.ledgerEntry.aggregate({
    where: { workspaceId, credits: { gt: 0 } },
    _sum: { credits: true },
    _max: { createdAt: true },
  });
  return { total: Number(sum.credits), lastAt: max.createdAt?.getTime() ?? 0 };
}

/** Three credits are as good as none to a workspace whose requests cost five. */
async function isStuckOnRemainder(tx: Tx, workspaceId: string, balance: number): Promise<boolean> {
  if (balance <= 0 || balance >= dearestRequest()) return false;
  const since = new Date(
    Math.max((await creditsAdded(tx, workspaceId)).lastAt, Date.now() - REFUSALS_COUNT_FOR_MS),
  );
  const where = {
    workspaceId,
    mode: "live",
    createdAt: { gt: since },
    outcome: "workspace_balance",
  } as const;
  return (await tx.requestLog.findFirst({ where, select: { id: true } })) !== null;
}

/**
 * Starts an automatic top-up if one is due, alerts if the balance has fallen to a worse level, and tells the wallet's
 * trigger which threshold comes next. The wallet's lock keeps a charge from crossing that one unseen.
 */
export function checkBalance(workspaceId: string): Promise<void> {
  return transaction(async (tx) => {
    const { balance, plan } = await lockWallet(tx, workspaceId);
    const account = await accountOf(tx, workspaceId);
    if (await isDeleted(tx, workspaceId)) return;
    const lowBelow = lowThreshold(plan, account.lowBalanceBelow);
    // A workspace that never had credits has not run out of them.
    const before = account.balanceLevel ?? levelOf((await creditsAdded(tx, workspaceId)).total, lowBelow);
    const toppingUp = await startAutoTopUp(tx, account, balance);
    let level = (await isStuckOnRemainder(tx, workspaceId, balance)) ? "empty" : levelOf(balance, lowBelow);
    // If the top-up fails, the check that follows it alerts.
    if (toppingUp && before === "ok" && level === "low") level = "ok";
    if (RANK[level] > RANK[before]) {
      await sendAlert(tx, workspaceId, level === "low" ? balanceLow(balance) : balanceEmpty(balance));
    }
    const ahead = [1, lowBelow, activeRule(account)?.below ?? 1].filter((threshold) => threshold <= balance);
    await tx.billingAccount.update({ where: { workspaceId }, data: { balanceLevel: level } });
    await tx.wallet.update({
      where: { workspaceId },
      data: { watchBelow: ahead.length > 0 ? Math.max(...ahead) : null },
    });
  });
}
