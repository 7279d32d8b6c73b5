import { serverSettings } from "@/lib/base/config/server";
import type { Tx } from "@/lib/base/db/client";
import type { KeyView } from "@/lib/features/keys/key-view";
import { notify } from "@/lib/features/notifications/notify";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import type { InvitationTerms } from "./invitations";
import type { MemberView } from "./member-view";

export async function mailInvitation(
  tx: Tx,
  workspaceId: string,
  invitation: InvitationTerms,
): Promise<void> {
  const { name } = await tx.workspace.findUniqueOrThrow({ where: { id: workspaceId } });
  const mail = {
    to: invitation.email,
    subject: `Join ${name} on Hypedata`,
    heading: `Join ${name} on Hypedata`,
    paragraphs: [`You are invited to this workspace. Sign in as ${invitation.email} to accept.`],
    facts: [
      { label: "Invited by", value: invitation.invited_by },
      { label: "Role", value: invitation.role },
      { label: "Open until", value: new Date(invitation.expires_at).toUTCString() },
    ],
    button: { label: "See the invitation", url: `${serverSettings().APP_URL}/invitations/${invitation.id}` },
    footer: "If you do not know the sender, you can ignore this email.",
  };
  await queueMail(tx, mail, workspaceId);
}

/** `keys` are the ones the member made that are not revoked. */
export async function announceDeparture(
  tx: Tx,
  workspaceId: string,
  member: MemberView,
  keys: KeyView[],
): Promise<void> {
  await notify(tx, {
    workspaceId,
    type: "member.removed",
    severity: keys.length > 0 ? "warning" : "info",
    title: `${member.email} is no longer a member`,
    body:
      keys.length > 0
        ? "They may know the secrets of the keys below, which they made directly or through other keys. Rotate or revoke each one."
        : "No keys that they created are still active.",
    facts: keys.map(({ id, name, mode, disabled }) => ({
      label: name,
      value: `${id} (${mode}${disabled ? ", disabled" : ""})`,
    })),
    path: "/settings/members",
    action: "Open members",
    data: { member, key_ids: keys.map(({ id }) => id) },
  });
}

export async function mailDeletionNotice(tx: Tx, workspaceName: string, addresses: string[]): Promise<void> {
  const heading = `The workspace ${workspaceName} was deleted`;
  const paragraphs = ["Its keys are revoked and its members removed. Any subscription is being cancelled."];
  for (const to of addresses) {
    await queueMail(tx, { to, subject: heading, heading, paragraphs, footer: "You were a member of it." });
  }
}
