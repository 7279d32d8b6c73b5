import { z } from "zod";
import { ROLES, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, type Tx } from "@/lib/base/db/client";
import type { Invitation } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { afterCursor, NEWEST_FIRST, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { recoverLineage } from "@/lib/features/keys/lineage";
import { pagingInput } from "./list-members";
import { readId } from "./read-id";
import { teamTransaction } from "./team-transaction";

export const invitationSchema = z
  .object({
    id: z.string(),
    email: z.string(),
    role: z.enum(ROLES),
    status: z.enum(["pending", "expired"]),
    invited_by: z.string().describe("A member's address or a key's id."),
    created_by_key: z.string().nullable().describe("The key that sent it, if a key did."),
    created_by: z
      .object({ id: z.string(), email: z.string() })
      .nullable()
      .describe("The person who sent it, or who is behind the key that did."),
    created_at: z.iso.datetime(),
    expires_at: z.iso.datetime(),
  })
  .meta({ id: "Invitation" });

export type InvitationView = z.output<typeof invitationSchema>;

/** What the invited person is told. Who is behind a key is the workspace's own business. */
export type InvitationTerms = Omit<InvitationView, "created_by" | "created_by_key">;

export function toInvitationTerms(invitation: Invitation): InvitationTerms {
  return {
    id: invitation.id,
    email: invitation.email,
    role: invitation.role,
    status: invitation.expiresAt > new Date() ? "pending" : "expired",
    invited_by: invitation.invitedBy,
    created_at: invitation.createdAt.toISOString(),
    expires_at: invitation.expiresAt.toISOString(),
  };
}

/** `invitedBy` has always named the sender exactly, so an invitation's lineage is that of its sender. */
async function withLineage(
  tx: Tx,
  workspaceId: string,
  invitations: InvitationTerms[],
): Promise<InvitationView[]> {
  const senders = invitations.map(({ invited_by }) => invited_by);
  const person = { select: { id: true, email: true } };
  await recoverLineage(tx, workspaceId);
  const keys = await tx.apiKey.findMany({
    where: { workspaceId, id: { in: senders } },
    select: { id: true, createdBy: person },
  });
  const people = await tx.user.findMany({ where: { email: { in: senders } }, ...person });
  return invitations.map((invitation) => {
    const key = keys.find(({ id }) => id === invitation.invited_by);
    const sender = key?.createdBy ?? people.find(({ email }) => email === invitation.invited_by);
    return { ...invitation, created_by_key: key?.id ?? null, created_by: sender ?? null };
  });
}

export function toInvitationViews(
  tx: Tx,
  { workspaceId }: Actor,
  invitations: Invitation[],
): Promise<InvitationView[]> {
  return withLineage(tx, workspaceId, invitations.map(toInvitationTerms));
}

export async function listInvitations(actor: Actor, input: unknown = {}): Promise<Page<InvitationView>> {
  authorize(actor, "members.read");
  const { limit, cursor } = parseInput(pagingInput, input);
  const invitations = await db().invitation.findMany({
    where: { workspaceId: actor.workspaceId, ...afterCursor(cursor) },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  const page = toPage(invitations, limit, toInvitationTerms);
  return { ...page, data: await withLineage(db(), actor.workspaceId, page.data) };
}

/** Call under the team's lock. */
export async function withdrawInvitation(
  tx: Tx,
  actor: Actor,
  { id, email, role }: Invitation,
  action: `invitation.${"revoked" | "declined"}` = "invitation.revoked",
  why?: object,
): Promise<void> {
  await tx.invitation.delete({ where: { id, workspaceId: actor.workspaceId } });
  await recordAudit(tx, actor, { action, targetId: id, targetName: email, before: { role }, after: why });
}

/** `senders` are people's addresses and keys' ids. Returns how many there were. Call under the team's lock. */
export async function withdrawInvitationsFrom(tx: Tx, actor: Actor, senders: string[]): Promise<number> {
  const from = new Set(senders);
  const all = await tx.invitation.findMany({ where: { workspaceId: actor.workspaceId } });
  const theirs = all.filter(({ invitedBy }) => from.has(invitedBy));
  for (const invitation of theirs) await withdrawInvitation(tx, actor, invitation);
  return theirs.length;
}

export async function revokeInvitation(actor: Actor, invitationId: string): Promise<InvitationView> {
  authorize(actor, "members.manage");
  const where = { id: readId(invitationId, "invitation"), workspaceId: actor.workspaceId };
  return teamTransaction(actor, "members.manage", async (tx) => {
    const invitation = await tx.invitation.findUnique({ where });
    if (!invitation) throw notFound("invitation");
    if (invitation.role === "owner") authorize(actor, "owners.manage");
    await withdrawInvitation(tx, actor, invitation);
    const [view] = await toInvitationViews(tx, actor, [invitation]);
    return view as InvitationView;
  });
}
