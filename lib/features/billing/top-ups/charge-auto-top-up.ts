import Stripe from "stripe";
import { db, transaction } from "@/lib/base/db/client";
import type { Payment, TopUpPause } from "@/lib/base/db/generated/client";
import { accountOf, isDeleted } from "../account";
import { CURRENCY } from "../prices";
import { orMissing, stripe } from "../stripe/client";
import { depthReaching } from "../sync/read-snapshot";
import { syncCustomer } from "../sync/sync-customer";
import { checkBalanceTask, queueOnce } from "../tasks";
import { topUpInWords } from "../wording";
import { activeRule } from "./auto-top-up-rule";
import { pauseOverCard } from "./pause";
import { findTopUpInFlight } from "./start-auto-top-up";

/** Stripe replays a failure for its key, and forgets keys after a day. An attempt this old is closed, not resent. */
const GIVE_UP_AFTER_MS = 30 * 60_000;

/** Nothing can be charged before the invoice's id is stored, and an invoice can be paid only once. */
async function invoiceFor({ id, invoiceId, credits }: Payment, customer: string): Promise<Stripe.Invoice> {
  if (invoiceId) return stripe().invoices.retrieve(invoiceId);
  const description = `Automatic top-up: ${topUpInWords(credits)}`;
  const invoice = await stripe().invoices.create(
    { customer, currency: CURRENCY, description, auto_advance: false, metadata: { payment_id: id } },
    { idempotencyKey: `${id}:invoice` },
  );
  // Throws if another worker has given the attempt up meanwhile.
  await db().payment.update({ where: { id, status: { not: "abandoned" } }, data: { invoiceId: invoice.id } });
  return invoice;
}

/** Rethrows anything but a definite refusal, since the card may then have been charged. */
function pauseFor(error: unknown): TopUpPause {
  if (error instanceof Stripe.errors.StripeInvalidRequestError) {
    return error.param === "payment_method" ? "no_card" : "declined";
  }
  if (!(error instanceof Stripe.errors.StripeCardError)) throw error;
  const needsHolder = [error.code, error.decline_code].some(
    (code) => code === "authentication_required" || code === "invoice_payment_intent_requires_action",
  );
  return needsHolder ? "authentication_required" : "declined";
}

/** Goes on from wherever an earlier try stopped. Returns why the card did not pay, if it did not. */
async function charge(payment: Payment, customer: string, cardId: string): Promise<TopUpPause | null> {
  const keyed = (step: string): Stripe.RequestOptions => ({ idempotencyKey: `${payment.id}:${step}` });
  let invoice = await invoiceFor(payment, customer);
  if (invoice.status === "draft") {
    const line = { amount: payment.cents, currency: CURRENCY, description: topUpInWords(payment.credits) };
    await stripe().invoiceItems.create({ customer, invoice: invoice.id, ...line }, keyed("line"));
    invoice = await stripe().invoices.finalizeInvoice(invoice.id, {}, keyed("finalize"));
  }
  if (invoice.status !== "open") return null;
  return stripe()
    .invoices.pay(invoice.id, { payment_method: cardId, off_session: true }, keyed(`pay:${cardId}`))
    .then(() => null, pauseFor);
}

/** Makes sure the attempt can no longer be paid. If it has been, the sync that follows credits it. */
async function giveUp(paymentId: string): Promise<void> {
  const { workspaceId, invoiceId } = await db().payment.findUniqueOrThrow({ where: { id: paymentId } });
  const invoice = invoiceId ? await orMissing(stripe().invoices.retrieve(invoiceId)) : null;
  if (invoice?.status === "open") await stripe().invoices.voidInvoice(invoice.id);
  if (invoice && invoice.status !== "draft") return;
  if (invoice) await stripe().invoices.del(invoice.id);
  await db().payment.updateMany({ where: { id: paymentId, invoiceId }, data: { status: "abandoned" } });
  await queueOnce(db(), checkBalanceTask, workspaceId);
}

/** Takes the workspace's recorded top-up to its end. Throws while the outcome is unknown, so that it is tried again. */
export async function chargeAutoTopUp(workspaceId: string): Promise<void> {
  const payment = await findTopUpInFlight(db(), workspaceId);
  if (!payment) return;
  const account = await accountOf(db(), workspaceId);
  const { customerId, cardId } = account;
  const fresh = Date.now() - payment.createdAt.getTime() < GIVE_UP_AFTER_MS;
  const wanted = fresh && activeRule(account) && !(await isDeleted(db(), workspaceId));
  const mayCharge = wanted && customerId && cardId;
  const pause = mayCharge ? await charge(payment, customerId, cardId) : null;
  // Paused first: should the next step fail, the retry gives up and does not try the card again.
  if (pause) await transaction((tx) => pauseOverCard(tx, workspaceId, pause));
  if (pause || !mayCharge) await giveUp(payment.id);
  await syncCustomer(workspaceId, depthReaching(payment.createdAt));
}
