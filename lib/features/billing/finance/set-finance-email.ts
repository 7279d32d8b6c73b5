import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction } from "@/lib/base/db/client";
import { throttle } from "@/lib/base/db/throttle";
import { emailAddress } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { accountOf } from "../account";
import { mailFinance } from "./mail-finance";

/** Each change mails a stranger. */
const RATE = { limit: 10, windowSeconds: 86_400, what: "changes of the finance address" };

/** Also reads an address as mail programs copy it: `Accounts <accounts@example.com>` or `mailto:…`. */
const pastedAddress = z
  .string()
  .max(500)
  .transform((text) => /^[^<>]*<([^<>]+)>\s*$/.exec(text)?.[1] ?? text.replace(/^\s*mailto:/i, ""))
  .pipe(emailAddress);

const financeSchema = z.strictObject({ email: pastedAddress.nullable() });

/** Names an address that gets invoices, statements and billing alerts without being a member. Null removes it. */
export async function setFinanceEmail(actor: Actor, input: z.input<typeof financeSchema>): Promise<void> {
  authorize(actor, "billing.manage");
  const { email } = parseInput(financeSchema, input);
  const { workspaceId } = actor;
  if (email) await throttle(workspaceId, RATE);
  await transaction(async (tx) => {
    await lockWallet(tx, workspaceId);
    const { financeEmail: before } = await accountOf(tx, workspaceId);
    if (email === before) return;
    await tx.billingAccount.update({ where: { workspaceId }, data: { financeEmail: email } });
    await recordAudit(tx, actor, {
      action: "billing.finance_email_changed",
      targetId: workspaceId,
      before: { email: before },
      after: { email },
    });
    await mailFinance(tx, workspaceId, {
      heading: "You will receive billing mail",
      paragraphs: [
        `${actor.kind === "user" ? actor.email : "The operator"} asked us to send this workspace's invoices, monthly statements and billing alerts to this address. You do not need an account.`,
      ],
    });
  });
}
