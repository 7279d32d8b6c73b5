import { z } from "zod";
import { ROLES, type Actor, type Role } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, type Tx } from "@/lib/base/db/client";
import type { Invitation } from "@/lib/base/db/generated/client";
import { throttle } from "@/lib/base/db/throttle";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { newId } from "@/lib/base/secrets/random";
import { lineageFrom } from "@/lib/features/keys/lineage";
import { invitationSchema, toInvitationTerms, toInvitationViews } from "./invitations";
import { addressList } from "./read-addresses";
import { refuseWhileSuspended } from "./suspension";
import { mailInvitation } from "./team-messages";
import { teamTransaction } from "./team-transaction";

export const INVITATION_DAYS = 7;
const MAX_ADDRESSES_AT_ONCE = 50;
const MAX_OPEN_INVITATIONS = 100;
const MAILS_A_DAY = { limit: 200, windowSeconds: 24 * 60 * 60, what: "invitations" };

export const inviteInput = z.strictObject({
  emails: addressList(MAX_ADDRESSES_AT_ONCE).describe("Addresses, as an array or as pasted text."),
  role: oneOf(ROLES),
});

export const invitedSchema = z.object({
  invited: z.array(invitationSchema),
  already_members: z.array(z.string()),
});

export type Invited = z.output<typeof invitedSchema>;

async function invite(tx: Tx, actor: Actor, email: string, role: Role): Promise<Invitation> {
  const { workspaceId } = actor;
  const where = { workspaceId_email: { workspaceId, email } };
  const earlier = await tx.invitation.findUnique({ where });
  if (earlier?.role === "owner") authorize(actor, "owners.manage");
  const terms = {
    role,
    invitedBy: actor.kind === "user" ? actor.email : actor.kind === "key" ? actor.keyId : actor.name,
    expiresAt: new Date(Date.now() + INVITATION_DAYS * 24 * 60 * 60_000),
  };
  const invitation = await tx.invitation.upsert({
    where,
    create: { id: newId("inv"), workspaceId, email, ...terms },
    update: terms,
  });
  await recordAudit(tx, actor, {
    action: earlier ? "invitation.renewed" : "invitation.created",
    targetId: invitation.id,
    targetName: email,
    before: earlier ? { role: earlier.role, expires_at: earlier.expiresAt } : undefined,
    after: { role, expires_at: invitation.expiresAt },
  });
  await mailInvitation(tx, workspaceId, toInvitationTerms(invitation));
  return invitation;
}

/** A key spends the allowance of the person behind it. One that the operator made counts as the first owner's. */
async function whoseAllowance(actor: Actor): Promise<string> {
  const { createdById: person } = await lineageFrom(db(), actor);
  if (person) return person;
  const { workspaceId } = actor;
  const owner = await db().membership.findFirst({
    where: { workspaceId, role: "owner" },
    orderBy: { createdAt: "asc" },
  });
  return owner?.userId ?? workspaceId;
}

/** Mails each address that is not yet a member. Inviting an address again renews its invitation. */
export async function inviteMembers(actor: Actor, input: unknown): Promise<Invited> {
  authorize(actor, "members.manage");
  const { emails, role } = parseInput(inviteInput, input);
  if (role === "owner") authorize(actor, "owners.manage");
  const { workspaceId } = actor;
  const sender = await whoseAllowance(actor);
  for (let counted = 0; counted < emails.length; counted++) await throttle(sender, MAILS_A_DAY);

  return teamTransaction(actor, "members.manage", async (tx) => {
    await refuseWhileSuspended(tx, workspaceId, "invite people");
    const members = await tx.user.findMany({
      where: { email: { in: emails }, memberships: { some: { workspaceId } } },
    });
    const alreadyMembers = members.map(({ email }) => email);
    const invited: Invitation[] = [];
    for (const email of emails) {
      if (!alreadyMembers.includes(email)) invited.push(await invite(tx, actor, email, role));
    }
    if ((await tx.invitation.count({ where: { workspaceId } })) > MAX_OPEN_INVITATIONS) {
      const problem = `A workspace can hold ${MAX_OPEN_INVITATIONS} unanswered invitations. Revoke some first.`;
      throw new AppError("conflict", problem);
    }
    return { invited: await toInvitationViews(tx, actor, invited), already_members: alreadyMembers };
  });
}
