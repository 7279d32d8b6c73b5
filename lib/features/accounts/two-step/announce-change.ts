import { actorIn, systemActor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { serverSettings } from "@/lib/base/config/server";
import type { Tx } from "@/lib/base/db/client";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import type { Person } from "../sessions";

const HEADINGS = {
  two_step_enabled: "Two-step sign-in was turned on",
  two_step_disabled: "Two-step sign-in was turned off",
  two_step_reset: "Two-step sign-in was turned off by the operator",
  recovery_code_used: "A recovery code was used to sign in",
  recovery_codes_replaced: "Your recovery codes were replaced",
};

/** Mails the person, who may not be the one who did it, and enters it in the audit log of each of their workspaces. */
export async function announceChange(
  tx: Tx,
  person: Pick<Person, "id" | "email" | "ip">,
  change: keyof typeof HEADINGS,
): Promise<void> {
  for (const { id, workspaceId, role } of await tx.membership.findMany({ where: { userId: person.id } })) {
    const actor =
      change === "two_step_reset"
        ? systemActor(workspaceId, "command line")
        : actorIn(person, { id: workspaceId, role });
    await recordAudit(tx, actor, { action: `member.${change}`, targetId: id, targetName: person.email });
  }
  await queueMail(tx, {
    to: person.email,
    subject: HEADINGS[change],
    heading: HEADINGS[change],
    paragraphs: [
      "If this is news to you, sign out the devices you do not know and tell your workspace's owners.",
    ],
    facts: [
      { label: "Account", value: person.email },
      ...(person.ip ? [{ label: "From", value: person.ip }] : []),
    ],
    button: { label: "Review your account", url: `${serverSettings().APP_URL}/account` },
  });
}
