import type { Tx } from "@/lib/base/db/client";
import type { Payment } from "@/lib/base/db/generated/client";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { sendNotice } from "../alerts/send-alert";
import { creditsInWords, dayInWords, dollarsInWords } from "../wording";

/** Gives a plan payment's credits as credits that never lapse, because the period that it paid for is over. */
export async function deliverLate(tx: Tx, payment: Payment): Promise<void> {
  const { id, workspaceId, cents, createdAt } = payment;
  const credits = Number(payment.credits - payment.creditsTakenBack);
  const invoice = `the ${dollarsInWords(cents)} plan invoice of ${dayInWords(createdAt)}`;
  await tx.payment.update({ where: { id }, data: { deliveredAt: new Date(), deliveredLate: true } });
  const description = `Credits for ${invoice}, whose period had ended`;
  await postEntry(tx, { workspaceId, kind: "purchase", credits, description, reference: `payment:${id}` });
  await sendNotice(tx, {
    workspaceId,
    type: "payment.succeeded",
    severity: "info",
    title: `${creditsInWords(credits)} added for a late plan payment`,
    body: `When we received the payment of ${invoice}, its period or its subscription had already ended. It has bought the plan's credits anyway, and they never lapse. It does not restart the plan.`,
    data: { credits, amount: cents, automatic: false },
  });
}
