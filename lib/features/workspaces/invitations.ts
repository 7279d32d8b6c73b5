import { z } from "zod";
import { ROLES, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, type Tx } from "@/lib/base/db/client";
import type { Invitation } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { afterCursor, NEWEST_FIRST, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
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
    created_at: z.iso.datetime(),
    expires_at: z.iso.datetime(),
  })
  .meta({ id: "Invitation" });

export type InvitationView = z.output<typeof invitationSchema>;

export function toInvitationView(invitation: Invitation): InvitationView {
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

export async function listInvitations(actor: Actor, input: unknown = {}): Promise<Page<InvitationView>> {
  authorize(actor, "members.read");
  const { limit, cursor } = parseInput(pagingInput, input);
  const invitations = await db().invitation.findMany({
    where: { workspaceId: actor.workspaceId, ...afterCursor(cursor) },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(invitations, limit, toInvitationView);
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

export async function revokeInvitation(actor: Actor, invitationId: string): Promise<InvitationView> {
  authorize(actor, "members.manage");
  const where = { id: readId(invitationId, "invitation"), workspaceId: actor.workspaceId };
  return teamTransaction(actor, "members.manage", async (tx) => {
    const invitation = await tx.invitation.findUnique({ where });
    if (!invitation) throw notFound("invitation");
    if (invitation.role === "owner") authorize(actor, "owners.manage");
    await withdrawInvitation(tx, actor, invitation);
    return toInvitationView(invitation);
  });
}
