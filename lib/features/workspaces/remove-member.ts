import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import { keySchema } from "@/lib/features/keys/key-view";
import { giveUpOwnership } from "./give-up-ownership";
import { unrevokedKeys } from "./keys-left-behind";
import { findMember, memberSchema, type MemberView } from "./member-view";
import { readId } from "./read-id";
import { announceDeparture } from "./team-messages";
import { teamTransaction } from "./team-transaction";

export const removedMemberSchema = memberSchema.extend({
  keys: z.array(keySchema).describe("The newest 100 keys they made that are not revoked. They keep working."),
});

export type RemovedMember = z.output<typeof removedMemberSchema>;

async function endMembership(tx: Tx, actor: Actor, member: MemberView): Promise<RemovedMember> {
  const { workspaceId } = actor;
  if (member.role === "owner") {
    authorize(actor, "owners.manage");
    await giveUpOwnership(tx, actor, member);
  }
  await tx.membership.delete({ where: { id: member.id, workspaceId } });
  await recordAudit(tx, actor, {
    action: actor.kind === "user" && actor.userId === member.user_id ? "member.left" : "member.removed",
    targetId: member.id,
    targetName: member.email,
    before: { role: member.role },
  });
  const keys = await unrevokedKeys(tx, workspaceId, { id: member.user_id });
  await announceDeparture(tx, workspaceId, member, keys);
  return { ...member, keys };
}

/** The member is out on their next request. */
export async function removeMember(actor: Actor, memberId: string): Promise<RemovedMember> {
  authorize(actor, "members.manage");
  return teamTransaction(actor, "members.manage", async (tx) =>
    endMembership(tx, actor, await findMember(tx, actor, { id: readId(memberId, "member") })),
  );
}

/** Open to every member but the last owner. */
export async function leaveWorkspace(actor: UserActor): Promise<void> {
  authorize(actor, "workspace.read");
  await teamTransaction(actor, "workspace.read", async (tx) => {
    const member = await findMember(tx, actor, { userId: actor.userId });
    await endMembership(tx, { ...actor, role: member.role }, member);
  });
}
