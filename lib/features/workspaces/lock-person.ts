import { lockName, type Tx } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";

/**
 * Creating a workspace, joining one and deleting the account happen one at a time for each person, and never after the
 * deletion. Take it before any team's lock.
 */
export async function lockPerson(tx: Tx, userId: string): Promise<void> {
  await lockName(tx, `workspaces of ${userId}`);
  if ((await tx.user.count({ where: { id: userId, deletedAt: { not: null } } })) > 0)
    throw notFound("account");
}
