import type { Tx } from "@/lib/base/db/client";
import type { Mail } from "@/lib/base/mail/mail";
import { plainLine } from "@/lib/base/mail/plain-text";
import { seal, unseal } from "@/lib/base/secrets/seal";
import { queueDelivery, toAddress } from "./outbox";

const PURPOSE = "queued mail";

/**
 * Sends `mail` once `tx` commits, with retries. Given a workspace, it shows in that workspace's delivery log.
 * Security mail is sent before any other that waits. Mail about a person's own account counts as such by default.
 */
export async function queueMail(
  tx: Tx,
  mail: Mail,
  workspaceId?: string,
  { security = !workspaceId } = {},
): Promise<void> {
  await queueDelivery(tx, {
    ...toAddress(mail.to),
    workspaceId,
    urgent: security,
    title: plainLine(mail.subject),
    sealedMail: seal(JSON.stringify(mail), PURPOSE),
  });
}

export function openQueuedMail(sealedMail: string): Mail {
  return JSON.parse(unseal(sealedMail, PURPOSE)) as Mail;
}
