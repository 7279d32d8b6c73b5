import type { Tx } from "@/lib/base/db/client";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { repairRepeatedDebt } from "../repairs/repair-repeated-debt";
import { recordPlanPayments } from "../plans/record-plan-payments";
import { checkBalanceTask, queueOnce } from "../tasks";
import { copyCompany, copyMethods, copySubscription } from "./copy-customer";
import { copyInvoices } from "./copy-invoices";
import type { Snapshot } from "./read-snapshot";
import { settlePayments } from "./settle-payments";
import { takeBackCredits } from "./take-back-credits";

/** Each step writes the difference between what Stripe holds and what was recorded, so repeating it changes nothing. */
export async function applySnapshot(tx: Tx, workspaceId: string, snapshot: Snapshot): Promise<void> {
  // The one step that grows with the customer's history comes before requests are held up.
  await copyInvoices(tx, workspaceId, snapshot);
  await lockWallet(tx, workspaceId);
  await repairRepeatedDebt(tx, workspaceId);
  await copyMethods(tx, workspaceId, snapshot);
  await copyCompany(tx, workspaceId, snapshot);
  await settlePayments(tx, workspaceId, snapshot);
  await recordPlanPayments(tx, workspaceId, snapshot);
  await takeBackCredits(tx, workspaceId, snapshot.reversals);
  await copySubscription(tx, workspaceId, snapshot);
  await queueOnce(tx, checkBalanceTask, workspaceId);
}
