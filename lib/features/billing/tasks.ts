import type { Tx } from "@/lib/base/db/client";
import { declareTask, type Task } from "@/lib/base/db/queue";

export interface ForWorkspace {
  workspaceId: string;
}

/** Also queued by the SQL function `queue_balance_check`, which repeats this name and the key below. */
export const checkBalanceTask = declareTask<ForWorkspace>("check-balance");
export const autoTopUpTask = declareTask<ForWorkspace>("auto-top-up");
export const syncCustomerTask = declareTask<ForWorkspace>("sync-stripe-customer");
export const closeAccountTask = declareTask<ForWorkspace>("close-billing-account");

/** These tasks act on the present state, so one waiting job per workspace is enough. */
export function queueOnce(tx: Tx, task: Task<ForWorkspace>, workspaceId: string): Promise<void> {
  return task.enqueue(tx, { workspaceId }, { key: `${task.name}:${workspaceId}` });
}
