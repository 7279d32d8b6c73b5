import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { withdrawInvitationsFrom } from "./invitations";
import { familyOfPerson } from "./keys-left-behind";
import type { MemberView } from "./member-view";

/**
 * Call under the team's lock before `owner` stops being one. Refuses the last owner, and withdraws the open
 * invitations that they and their keys sent, through which they could otherwise come back under another address.
 */
export async function giveUpOwnership(tx: Tx, actor: Actor, owner: MemberView): Promise<void> {
  const { workspaceId } = actor;
  const others = await tx.membership.count({ where: { workspaceId, role: "owner", id: { not: owner.id } } });
  if (others === 0) {
    throw new AppError("conflict", "A workspace needs an owner. Make someone else an owner first.");
  }
  const { source, keyIds } = await familyOfPerson(tx, workspaceId, { id: owner.user_id, email: owner.email });
  await withdrawInvitationsFrom(tx, actor, [source, ...keyIds]);
}
