import type Stripe from "stripe";
import type { Tx } from "@/lib/base/db/client";
import type { Payment, PaymentStatus } from "@/lib/base/db/generated/client";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { sendAlert, sendNotice } from "../alerts/send-alert";
import { paymentFailed } from "../alerts/troubles";
import { idOf, paymentIntentOf } from "../stripe/objects";
import { resumeAfterCardTrouble } from "../top-ups/pause";
import { creditsInWords, dollarsInWords } from "../wording";
import type { Snapshot } from "./read-snapshot";

interface Outcome {
  status: PaymentStatus;
  paymentIntentId: string | null;
}

function isWrittenOff({ status }: Stripe.Invoice): boolean {
  return status === "void" || status === "uncollectible";
}

function statusOfCheckout(session: Stripe.Checkout.Session): PaymentStatus {
  const { status, payment_status: paid, payment_intent: intent, invoice, mode } = session;
  if (status === "expired") return "abandoned";
  if (status !== "complete") return "open";
  if (paid === "paid" || (paid === "no_payment_required" && mode === "subscription")) return "paid";
  const intentStatus = typeof intent === "object" && intent?.status;
  if (intentStatus === "requires_payment_method" || intentStatus === "canceled") return "failed";
  return invoice && typeof invoice === "object" && isWrittenOff(invoice) ? "failed" : "processing";
}

function outcomeOf(
  { checkoutId, invoiceId }: Payment,
  { checkouts, invoices }: Snapshot,
): Outcome | undefined {
  const session = checkouts.find(({ id }) => id === checkoutId);
  if (session) {
    return { status: statusOfCheckout(session), paymentIntentId: idOf(session.payment_intent) };
  }
  const invoice = invoices.find(({ id }) => id === invoiceId);
  if (invoice?.status === "paid") return { status: "paid", paymentIntentId: paymentIntentOf(invoice) };
  return invoice && isWrittenOff(invoice) ? { status: "abandoned", paymentIntentId: null } : undefined;
}

async function credit(tx: Tx, { id, workspaceId, kind, cents, credits }: Payment): Promise<void> {
  const description = `${kind === "top_up" ? "Credits bought" : "Automatic top-up"} for ${dollarsInWords(cents)}`;
  await postEntry(tx, {
    workspaceId,
    kind: "purchase",
    credits: Number(credits),
    description,
    reference: `payment:${id}`,
  });
  await resumeAfterCardTrouble(tx, workspaceId);
  await sendNotice(tx, {
    workspaceId,
    type: "payment.succeeded",
    severity: "info",
    title: `${creditsInWords(credits)} added`,
    body: `${description}. The invoice is on the Billing page.`,
    data: { credits: Number(credits), amount: cents, automatic: kind === "auto_top_up" },
  });
}

/** Settles the payments that we started: Checkout pages and automatic top-ups. */
export async function settlePayments(tx: Tx, workspaceId: string, snapshot: Snapshot): Promise<void> {
  const unsettled = await tx.payment.findMany({
    where: { workspaceId, status: { in: ["open", "processing"] } },
    orderBy: { createdAt: "asc" },
  });
  for (const payment of unsettled) {
    const outcome = outcomeOf(payment, snapshot);
    if (!outcome || outcome.status === "open" || outcome.status === payment.status) continue;
    await tx.payment.update({ where: { id: payment.id }, data: outcome });
    if (outcome.status === "paid" && payment.kind !== "subscribe") await credit(tx, payment);
    if (outcome.status === "failed") await sendAlert(tx, workspaceId, paymentFailed(payment.cents));
  }
}
