import { db } from "@/lib/base/db/client";
import { closeCheckouts } from "./checkout";
import { endSubscriptionsNow } from "./plans/end-subscriptions";
import { syncCustomer } from "./sync/sync-customer";

/** Makes sure that a deleted workspace is never charged again. */
export async function closeAccount(workspaceId: string): Promise<void> {
  const account = await db().billingAccount.findUnique({ where: { workspaceId } });
  if (!account?.customerId) return;
  await closeCheckouts({ workspaceId });
  await endSubscriptionsNow(account.customerId);
  await syncCustomer(workspaceId, "recent");
}
