import { actorIn, type Role, type UserActor } from "@/lib/base/access/actor";
import { registerUser } from "@/lib/features/accounts/register-user";
import { transaction } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { acceptInvitation } from "@/lib/features/workspaces/answer-invitation";
import { grantFirstPeriod, insertWorkspace } from "@/lib/features/workspaces/create-workspace";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";

export const SAMPLE_ADDRESSES: Record<Role, string> = {
  owner: "owner@example.com",
  developer: "developer@example.com",
  viewer: "viewer@example.com",
};
export const OFFICE_IP = "198.51.100.24";

export function foundWorkspace(workspaceId: string): Promise<UserActor> {
  return transaction(async (tx) => {
    const user = await tx.user.create({
      data: { id: newId("usr"), email: SAMPLE_ADDRESSES.owner, emailVerified: new Date() },
    });
    const owner = actorIn({ ...user, ip: OFFICE_IP }, { id: workspaceId, role: "owner" });
    await insertWorkspace(tx, owner, { name: "Sample workspace", ownerId: user.id, plan: "pro" });
    await tx.workspace.update({ where: { id: workspaceId }, data: { isSample: true } });
    await grantFirstPeriod(tx, workspaceId, "pro");
    return owner;
  });
}

export async function addMember(
  owner: UserActor,
  role: Role,
  email = SAMPLE_ADDRESSES[role],
): Promise<UserActor> {
  const { invited } = await inviteMembers(owner, { emails: [email], role });
  const person = { ...(await registerUser(email, null, OFFICE_IP)), ip: OFFICE_IP };
  for (const { id } of invited) {
    await acceptInvitation(person, id);
  }
  return actorIn(person, { id: owner.workspaceId, role });
}
