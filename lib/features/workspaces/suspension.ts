import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";

export interface Suspension {
  since: string;
  /** What the operator wrote for the workspace's members. */
  reason: string;
}

/** Null unless the operator has suspended the workspace. The reason is kept in the suspension's audit entry. */
export async function readSuspension(actor: Actor): Promise<Suspension | null> {
  authorize(actor, "workspace.read");
  const { workspaceId } = actor;
  const wallet = await db().wallet.findUnique({ where: { workspaceId }, select: { suspendedAt: true } });
  if (!wallet?.suspendedAt) return null;
  const entry = await db().auditEntry.findFirst({
    where: { workspaceId, targetId: workspaceId, action: "workspace.suspended" },
    orderBy: { sequence: "desc" },
  });
  const { reason = "No reason was recorded." } = (entry?.after ?? {}) as { reason?: string };
  return { since: wallet.suspendedAt.toISOString(), reason };
}

/** For what reaches people outside the workspace. `what` completes "A suspended workspace cannot …". */
export async function refuseWhileSuspended(tx: Tx, workspaceId: string, what: string): Promise<void> {
  if (await tx.wallet.count({ where: { workspaceId, suspendedAt: { not: null } } }))
    throw new AppError("forbidden", `A suspended workspace cannot ${what}.`);
}
