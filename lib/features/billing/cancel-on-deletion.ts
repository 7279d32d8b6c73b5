import type { Tx } from "@/lib/base/db/client";
import { closeAccountTask, queueOnce } from "./tasks";

/** Call in the transaction that deletes a workspace. Stripe is told by a job, so an outage there blocks nothing. */
export async function cancelBillingOnDeletion(tx: Tx, workspaceId: string): Promise<void> {
  await tx.billingAccount.updateMany({ where: { workspaceId }, data: { financeEmail: null } });
  await queueOnce(tx, closeAccountTask, workspaceId);
}
