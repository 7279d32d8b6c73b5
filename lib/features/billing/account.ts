import type { Tx } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";

/** The row is made on first use. To change both it and the wallet, lock the wallet first. */
export async function accountOf(tx: Tx, workspaceId: string): Promise<BillingAccount> {
  const account = await tx.billingAccount.findUnique({ where: { workspaceId } });
  if (account) return account;
  await tx.billingAccount.createMany({ data: { workspaceId }, skipDuplicates: true });
  return tx.billingAccount.findUniqueOrThrow({ where: { workspaceId } });
}

export async function isDeleted(tx: Tx, workspaceId: string): Promise<boolean> {
  return (await tx.workspace.count({ where: { id: workspaceId, deletedAt: null } })) === 0;
}
