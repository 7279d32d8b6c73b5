import { lockName, type Tx } from "@/lib/base/db/client";
import type { Wallet, Workspace } from "@/lib/base/db/generated/client";
import { sha256Hex } from "@/lib/base/secrets/digest";

const GMAIL_HOSTS = ["gmail.com", "googlemail.com"];

/** One spelling for all the addresses that reach one mailbox. The migration that filled `free_mailboxes` repeats it in SQL. */
export function mailboxOf(email: string): string {
  const [local = "", host = ""] = email.toLowerCase().split("@");
  const [name = ""] = local.split("+");
  return GMAIL_HOSTS.includes(host) ? `${name.replaceAll(".", "")}@gmail.com` : `${name}@${host}`;
}

/** A suspended workspace keeps them when it is deleted, so that starting again earns nothing. */
export function keepsFreeCredits({ suspendedAt, workspace }: Wallet & { workspace: Workspace }): boolean {
  return !workspace.deletedAt || suspendedAt !== null;
}

/**
 * Returns the wallet that has had the free credits of this person or their mailbox, if one has. Unless that wallet
 * keeps them, the mailbox passes to `workspaceId`.
 */
export async function claimFreeMailbox(
  tx: Tx,
  workspaceId: string,
  userId: string,
): Promise<(Wallet & { workspace: Workspace }) | null> {
  const digest = sha256Hex(mailboxOf((await tx.user.findUniqueOrThrow({ where: { id: userId } })).email));
  await lockName(tx, `free credits of ${digest}`);
  const include = { workspace: true };
  const own = await tx.wallet.findUnique({ where: { freeUserId: userId }, include });
  const claim = await tx.freeMailbox.findUnique({ where: { digest }, include: { wallet: { include } } });
  const inUse = [own, claim?.wallet].find((wallet) => wallet && keepsFreeCredits(wallet));
  const holderId = inUse?.workspaceId ?? workspaceId;
  if (!inUse || !claim) {
    await tx.freeMailbox.upsert({
      where: { digest },
      create: { digest, workspaceId: holderId },
      update: { workspaceId: holderId },
    });
  }
  return inUse ?? own ?? claim?.wallet ?? null;
}
