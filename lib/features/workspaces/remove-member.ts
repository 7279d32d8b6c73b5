import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { keySchema } from "@/lib/features/keys/key-view";
import { giveUpOwnership } from "./give-up-ownership";
import { withdrawInvitationsFrom } from "./invitations";
import { stopFamily } from "./key-family";
import { familyOfPerson, unrevokedKeys } from "./keys-left-behind";
import { findMember, memberSchema, type MemberView } from "./member-view";
import { readId } from "./read-id";
import { announceDeparture } from "./team-messages";
import { teamTransaction } from "./team-transaction";

export const removeMemberInput = z.strictObject({
  disable_keys: z
    .boolean()
    .optional()
    .describe("Also disables every key they made. Otherwise those keep working."),
});

export const removedMemberSchema = memberSchema.extend({
  keys: z
    .array(keySchema)
    .describe("The newest 100 keys they made, directly or through other keys, that are not revoked."),
});

export type RemovedMember = z.output<typeof removedMemberSchema>;

async function endMembership(
  tx: Tx,
  actor: Actor,
  member: MemberView,
  disableKeys = false,
): Promise<RemovedMember> {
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
  const family = await familyOfPerson(tx, workspaceId, { id: member.user_id, email: member.email });
  // Through an invitation that one of their keys sent, they could come back under another address.
  await withdrawInvitationsFrom(tx, actor, family.keyIds);
  if (disableKeys) await stopFamily(tx, actor, family);
  const keys = await unrevokedKeys(tx, workspaceId, { id: member.user_id });
  await announceDeparture(tx, workspaceId, member, keys);
  return { ...member, keys };
}

/** The member is out on their next request. */
export async function removeMember(
  actor: Actor,
  memberId: string,
  input: unknown = {},
): Promise<RemovedMember> {
  authorize(actor, "members.manage");
  const { disable_keys: disableKeys } = parseInput(removeMemberInput, input);
  return teamTransaction(actor, "members.manage", async (tx) =>
    endMembership(tx, actor, await findMember(tx, actor, { id: readId(memberId, "member") }), disableKeys),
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
