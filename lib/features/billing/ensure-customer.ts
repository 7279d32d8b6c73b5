import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { accountOf } from "./account";
import { orMissing, stripe } from "./stripe/client";

async function isUsable(customerId: string): Promise<boolean> {
  const customer = await orMissing(stripe().customers.retrieve(customerId));
  if (customer) return !customer.deleted;
  // Replacing the customer would cut a paying workspace off from its subscription over a mistyped setting.
  throw new AppError(
    "not_configured",
    "This workspace's billing belongs to another Stripe account or mode than the one this server now uses.",
  );
}

/** Of two made at once, the first to be stored is used and the other stays empty. */
export async function ensureCustomer(actor: Actor): Promise<string> {
  const { workspaceId } = actor;
  const { customerId: known } = await accountOf(db(), workspaceId);
  if (known && (await isUsable(known))) return known;
  const { name } = await db().workspace.findUniqueOrThrow({ where: { id: workspaceId } });
  const { id } = await stripe().customers.create({
    name,
    ...(actor.kind === "user" && { email: actor.email }),
    metadata: { workspace_id: workspaceId },
  });
  await db().billingAccount.updateMany({
    where: { workspaceId, customerId: known },
    data: { customerId: id },
  });
  return (await accountOf(db(), workspaceId)).customerId ?? id;
}
