import type { Tx } from "@/lib/base/db/client";
import type { MailContent } from "@/lib/base/mail/mail";
import { queueMail } from "@/lib/features/notifications/queue-mail";

/** Mails the workspace's finance address, if it has one. Its reader cannot sign in, so `content` must stand alone. */
export async function mailFinance(tx: Tx, workspaceId: string, content: MailContent): Promise<void> {
  const account = await tx.billingAccount.findUnique({
    where: { workspaceId },
    include: { workspace: true },
  });
  if (!account?.financeEmail || account.workspace.deletedAt) return;
  const { name } = account.workspace;
  const footer = `This is the finance address of the Hypedata workspace “${name}”. An owner of the workspace can change or remove it on the Billing page.`;
  await queueMail(
    tx,
    { to: account.financeEmail, subject: `${content.heading} (${name})`, footer, ...content },
    workspaceId,
  );
}
