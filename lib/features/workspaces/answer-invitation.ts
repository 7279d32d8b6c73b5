import { actorIn, type UserActor, type Visitor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Invitation, Prisma } from "@/lib/base/db/generated/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { newId } from "@/lib/base/secrets/random";
import { toInvitationTerms, withdrawInvitation, type InvitationTerms } from "./invitations";
import { lockPerson } from "./lock-person";
import { readId } from "./read-id";
import { lockTeam } from "./team-transaction";

const MAX_LISTED_INVITATIONS = 50;

export interface ReceivedInvitation extends InvitationTerms {
  workspace_name: string;
}

async function findReceived(where: Prisma.InvitationWhereInput): Promise<ReceivedInvitation[]> {
  const invitations = await db().invitation.findMany({
    where,
    orderBy: { createdAt: "desc" },
    take: MAX_LISTED_INVITATIONS,
  });
  const workspaces = await db().workspace.findMany({
    where: { id: { in: invitations.map((row) => row.workspaceId) } },
  });
  const names = new Map(workspaces.map(({ id, name }) => [id, name]));
  return invitations.map((row) => ({
    ...toInvitationTerms(row),
    workspace_name: names.get(row.workspaceId) ?? "",
  }));
}

/** What the mailed link shows to whoever opens it, which is no more than the mail said. */
export async function readInvitation(invitationId: string): Promise<ReceivedInvitation | undefined> {
  const { data: id } = objectId.safeParse(invitationId);
  return id ? (await findReceived({ id }))[0] : undefined;
}

export function listInvitationsTo(email: string): Promise<ReceivedInvitation[]> {
  return findReceived({ email, expiresAt: { gt: new Date() } });
}

/** Only the person signed in with the invited address can answer. */
function answer<Result>(
  person: Visitor,
  invitationId: string,
  work: (tx: Tx, actor: UserActor, invitation: Invitation) => Promise<Result>,
): Promise<Result> {
  const where = { id: readId(invitationId, "invitation"), email: person.email };
  return transaction(async (tx) => {
    await lockPerson(tx, person.id);
    const found = await tx.invitation.findUnique({ where });
    if (found) await lockTeam(tx, found.workspaceId);
    // It may have been revoked or changed while this waited for the lock.
    const invitation = found && (await tx.invitation.findUnique({ where }));
    if (!invitation) throw notFound("invitation");
    return work(tx, actorIn(person, { id: invitation.workspaceId, role: invitation.role }), invitation);
  });
}

export async function acceptInvitation(
  person: Visitor,
  invitationId: string,
): Promise<{ workspace_id: string }> {
  return answer(person, invitationId, async (tx, actor, { id, workspaceId, role, invitedBy, expiresAt }) => {
    if (expiresAt <= new Date())
      throw new AppError("conflict", "This invitation has expired. Ask for a new one.");
    await tx.invitation.delete({ where: { id } });
    const member = await tx.membership.create({
      data: { id: newId("mem"), workspaceId, userId: person.id, role },
    });
    await recordAudit(tx, actor, {
      action: "member.joined",
      targetId: member.id,
      targetName: person.email,
      after: { role, invited_by: invitedBy },
    });
    return { workspace_id: workspaceId };
  });
}

export async function declineInvitation(person: Visitor, invitationId: string): Promise<void> {
  await answer(person, invitationId, (tx, actor, invitation) =>
    withdrawInvitation(tx, actor, invitation, "invitation.declined"),
  );
}
