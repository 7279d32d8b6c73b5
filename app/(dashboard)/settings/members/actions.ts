"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { changeRole, transferOwnership } from "@/lib/features/workspaces/change-role";
import { revokeInvitation, type InvitationView } from "@/lib/features/workspaces/invitations";
import { inviteMembers, type Invited } from "@/lib/features/workspaces/invite-members";
import type { KeyFamily, StoppedFamily } from "@/lib/features/workspaces/key-family";
import { disableKeysOfFormerMembers, getKeysOfMember } from "@/lib/features/workspaces/keys-left-behind";
import type { MemberView } from "@/lib/features/workspaces/member-view";
import { removeMember, type RemovedMember } from "@/lib/features/workspaces/remove-member";

export async function inviteAction(
  workspaceId: string,
  input: { emails: string; role: string },
): Promise<ActionResult<Invited>> {
  return runAction(workspaceId, (actor) => inviteMembers(actor, input));
}

export async function revokeInvitationAction(
  workspaceId: string,
  invitationId: string,
): Promise<ActionResult<InvitationView>> {
  return runAction(workspaceId, (actor) => revokeInvitation(actor, invitationId));
}

export async function changeRoleAction(
  workspaceId: string,
  memberId: string,
  form: FormData,
): Promise<ActionResult<MemberView>> {
  return runAction(workspaceId, (actor) => changeRole(actor, memberId, { role: form.get("role") }));
}

export async function transferOwnershipAction(
  workspaceId: string,
  memberId: string,
): Promise<ActionResult<MemberView>> {
  return runAction(workspaceId, (actor) => transferOwnership(actor, memberId));
}

export async function removeMemberAction(
  workspaceId: string,
  memberId: string,
  disableKeys: boolean,
): Promise<ActionResult<RemovedMember>> {
  return runAction(workspaceId, (actor) => removeMember(actor, memberId, { disable_keys: disableKeys }));
}

export async function getKeysOfMemberAction(
  workspaceId: string,
  memberId: string,
): Promise<ActionResult<KeyFamily>> {
  return runAction(workspaceId, (actor) => getKeysOfMember(actor, memberId), { revalidate: false });
}

export async function disableKeysOfFormerMembersAction(
  workspaceId: string,
): Promise<ActionResult<StoppedFamily>> {
  return runAction(workspaceId, (actor) => disableKeysOfFormerMembers(actor));
}
