import { z } from "zod";
import { ROLES, type Actor, type Role, type UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { giveUpOwnership } from "./give-up-ownership";
import { findMember, type MemberView } from "./member-view";
import { readId } from "./read-id";
import { teamTransaction } from "./team-transaction";

export const changeRoleInput = z.strictObject({ role: oneOf(ROLES) });

async function setRole(tx: Tx, actor: Actor, member: MemberView, role: Role): Promise<MemberView> {
  if (member.role === "owner" || role === "owner") authorize(actor, "owners.manage");
  if (member.role === role) return member;
  if (member.role === "owner") await giveUpOwnership(tx, actor, member);
  await tx.membership.update({ where: { id: member.id, workspaceId: actor.workspaceId }, data: { role } });
  await recordAudit(tx, actor, {
    action: "member.role_changed",
    targetId: member.id,
    targetName: member.email,
    before: { role: member.role },
    after: { role },
  });
  return { ...member, role };
}

export async function changeRole(actor: Actor, memberId: string, input: unknown): Promise<MemberView> {
  authorize(actor, "members.manage");
  const { role } = parseInput(changeRoleInput, input);
  return teamTransaction(actor, "members.manage", async (tx) =>
    setRole(tx, actor, await findMember(tx, actor, { id: readId(memberId, "member") }), role),
  );
}

/** The member becomes an owner and the actor a developer, in one step. */
export async function transferOwnership(actor: UserActor, memberId: string): Promise<MemberView> {
  authorize(actor, "owners.manage");
  return teamTransaction(actor, "owners.manage", async (tx) => {
    const heir = await findMember(tx, actor, { id: readId(memberId, "member") });
    if (heir.user_id === actor.userId) throw new AppError("conflict", "Choose someone other than yourself.");
    const owner = await setRole(tx, actor, heir, "owner");
    await setRole(tx, actor, await findMember(tx, actor, { userId: actor.userId }), "developer");
    return owner;
  });
}
