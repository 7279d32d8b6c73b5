import type { Actor } from "@/lib/base/access/actor";
import { authorize, type Permission } from "@/lib/base/access/permissions";
import { transaction, type Tx } from "@/lib/base/db/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { holdActingKey, lockAuthority } from "@/lib/features/keys/acting-key";

/** Changes to one workspace's team, projects and settings happen one at a time, and never after its deletion. */
export async function lockTeam(tx: Tx, workspaceId: string): Promise<void> {
  await lockAuthority(tx, workspaceId);
  const living = await tx.workspace.count({ where: { id: workspaceId, deletedAt: null } });
  if (living === 0) throw notFound("workspace");
}

/**
 * A transaction under the team's lock. It checks `permission` again with the role the actor has by then, so of two
 * owners removing each other at once, only one succeeds.
 */
export function teamTransaction<Result>(
  actor: Actor,
  permission: Permission,
  work: (tx: Tx) => Promise<Result>,
): Promise<Result> {
  return transaction(async (tx) => {
    await lockTeam(tx, actor.workspaceId);
    await holdActingKey(tx, actor);
    if (actor.kind === "user") {
      const { workspaceId, userId } = actor;
      const membership = await tx.membership.findFirst({ where: { workspaceId, userId } });
      if (!membership) throw new AppError("forbidden", "You are not a member of this workspace.");
      authorize({ ...actor, role: membership.role }, permission);
    }
    return work(tx);
  });
}
