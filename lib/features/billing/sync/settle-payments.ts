import type Stripe from "stripe";
import type { Tx } from "@/lib/base/db/client";
import type { Payment, PaymentStatus } from "@/lib/base/db/generated/client";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { sendAlert, sendNotice } from "../alerts/send-alert";
import { paymentFailed } from "../alerts/troubles";
import { idOf, paymentIntentOf } from "../stripe/objects";
import { pauseAutoTopUp, resumeAutoTopUp } from "../top-ups/pause";
import { creditsInWords, dollarsInWords } from "../wording";
import type { Snapshot } from "./read-snapshot";

interface Outcome {
  status: PaymentStatus;
  paymentIntentId: string | null;
  paidCents?: number | null;
}

function isWrittenOff({ status }: Stripe.Invoice): boolean {
  return status === "void" || status === "uncollectible";
}

function statusOfCheckout(session: Stripe.Checkout.Session): PaymentStatus {
  const { status, payment_status: paid, payment_intent: intent, invoice } = session;
  if (status === "expired") return "abandoned";
  if (status !== "complete") return "open";
  // Nothing is required of an order that a promotion code has discounted to zero.
  if (paid === "paid" || paid === "no_payment_required") return "paid";
  const intentStatus = typeof intent === "object" && intent?.status;
  if (intentStatus === "requires_payment_method" || intentStatus === "canceled") return "failed";
  return invoice && typeof invoice === "object" && isWrittenOff(invoice) ? "failed" : "processing";
}

function outcomeOf(
  { checkoutId, invoiceId, status }: Payment,
  { checkouts, invoices }: Snapshot,
): Outcome | undefined {
  const session = checkouts.find(({ id }) => id === checkoutId);
  if (session) {
    return {
      status: statusOfCheckout(session),
      paymentIntentId: idOf(session.payment_intent),
      paidCents: session.amount_total,
    };
  }
  const invoice = invoices.find(({ id }) => id === invoiceId);
  if (invoice?.status === "paid")
    return { status: "paid", paymentIntentId: paymentIntentOf(invoice), paidCents: invoice.amount_paid };
  if (!invoice || !isWrittenOff(invoice)) return undefined;
  return { status: status === "processing" ? "failed" : "abandoned", paymentIntentId: null };
}

async function credit(tx: Tx, { id, workspaceId, kind, credits, ...price }: Payment): Promise<void> {
  const cents = price.paidCents ?? price.cents;
  const description = `${kind === "top_up" ? "Credits bought" : "Automatic top-up"} for ${dollarsInWords(cents)}`;
  await postEntry(tx, {
    workspaceId,
    kind: "purchase",
    credits: Number(credits),
    description,
    reference: `payment:${id}`,
  });
  await resumeAutoTopUp(tx, workspaceId, ["declined", "authentication_required"]);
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
    const settled = await tx.payment.update({ where: { id: payment.id }, data: outcome });
    if (outcome.status === "paid" && payment.kind !== "subscribe") await credit(tx, settled);
    if (outcome.status !== "failed") continue;
    if (payment.kind === "auto_top_up") await pauseAutoTopUp(tx, workspaceId, "declined");
    await sendAlert(tx, workspaceId, paymentFailed(settled.paidCents ?? settled.cents));
  }
}
