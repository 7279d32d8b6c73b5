import type { Actor } from "@/lib/base/access/actor";
import { manageBilling } from "./manage-billing";
import { syncCustomer } from "./sync/sync-customer";

/** For an owner who has just come back from Stripe, so that a late webhook keeps nobody waiting. */
export function refreshBilling(actor: Actor): Promise<void> {
  return manageBilling(actor, () => syncCustomer(actor.workspaceId, "recent"));
}
