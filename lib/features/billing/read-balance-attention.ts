import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { readWallet, type WalletState } from "@/lib/features/ledger/wallet";
import { accountOf } from "./account";
import { dearestRequest, levelOf, lowThreshold } from "./alerts/levels";
import {
  autoTopUpPaused,
  balanceEmpty,
  balanceLow,
  capReached,
  paymentFailed,
  renewalFailed,
  type Trouble,
} from "./alerts/troubles";
import { findOpenPeriod } from "./plans/period";
import { activeRule, centsThisMonth } from "./top-ups/auto-top-up-rule";
import { pauseOf } from "./top-ups/pause";

/** A bank debit can take two weeks to fail. */
const FAILURES_SHOWN_FOR_MS = 21 * DAY_MS;

function ofBalance({ balance, plan }: WalletState, account: BillingAccount): Trouble | null {
  const level = levelOf(balance, lowThreshold(plan, account.lowBalanceBelow));
  const stuck = account.balanceLevel === "empty" && balance < dearestRequest();
  if (level === "empty" || stuck) return balanceEmpty(balance);
  return level === "low" ? balanceLow(balance) : null;
}

async function ofAutoTopUp({ balance }: WalletState, account: BillingAccount): Promise<Trouble | null> {
  const pause = pauseOf(account);
  if (pause) return autoTopUpPaused(pause);
  const rule = activeRule(account);
  if (!rule || balance >= rule.below) return null;
  const capped = (await centsThisMonth(db(), account.workspaceId)) + rule.cents > rule.capCents;
  return capped ? capReached(rule.capCents) : null;
}

async function ofLastPayment(workspaceId: string): Promise<Trouble | null> {
  const last = await db().payment.findFirst({
    where: {
      workspaceId,
      status: { in: ["paid", "failed"] },
      createdAt: { gt: new Date(Date.now() - FAILURES_SHOWN_FOR_MS) },
    },
    orderBy: { createdAt: "desc" },
  });
  return last?.status === "failed" ? paymentFailed(last.cents) : null;
}

/** What is wrong with the workspace's credits and payments just now. Each item is mended on /billing. */
export async function readBalanceAttention(actor: Actor): Promise<Trouble[]> {
  authorize(actor, "balance.read");
  const { workspaceId } = actor;
  const [wallet, account, failedPayment] = await Promise.all([
    readWallet(db(), workspaceId),
    accountOf(db(), workspaceId),
    ofLastPayment(workspaceId),
  ]);
  return [
    ofBalance(wallet, account),
    account.renewalFailed ? renewalFailed(await findOpenPeriod(db(), workspaceId)) : null,
    await ofAutoTopUp(wallet, account),
    failedPayment,
  ].filter((trouble) => trouble !== null);
}
