import Stripe from "stripe";
import { db, transaction } from "@/lib/base/db/client";
import type { Payment } from "@/lib/base/db/generated/client";
import { accountOf, isDeleted } from "../account";
import { CURRENCY } from "../prices";
import { automaticTax, TAX_ON_TOP } from "../stripe/checkout-terms";
import { orMissing, stripe } from "../stripe/client";
import { clearSetupProblems, reportSetupProblem } from "../stripe/setup-problems";
import { depthReaching } from "../sync/read-snapshot";
import { syncCustomer } from "../sync/sync-customer";
import { checkBalanceTask, queueOnce } from "../tasks";
import { topUpInWords, type PauseReason } from "../wording";
import { activeRule } from "./auto-top-up-rule";
import { pauseOverCard } from "./pause";
import { findTopUpInFlight } from "./start-auto-top-up";

/** Stripe replays a failure for its key, and forgets keys after a day. An attempt this old is closed, not resent. */
const GIVE_UP_AFTER_MS = 30 * 60_000;

function keyed({ id }: Pick<Payment, "id">, step: string): Stripe.RequestOptions {
  return { idempotencyKey: `${id}:${step}` };
}

/** Nothing can be charged before the invoice's id is stored, and an invoice can be paid only once. */
async function invoiceFor({ id, invoiceId, credits }: Payment, customer: string): Promise<Stripe.Invoice> {
  if (invoiceId) return stripe().invoices.retrieve(invoiceId);
  const description = `Automatic top-up: ${topUpInWords(credits)}`;
  const invoice = await stripe().invoices.create(
    {
      customer,
      currency: CURRENCY,
      description,
      auto_advance: false,
      metadata: { payment_id: id },
      ...automaticTax(),
    },
    keyed({ id }, "invoice"),
  );
  // Throws if another worker has given the attempt up meanwhile.
  await db().payment.update({ where: { id, status: { not: "abandoned" } }, data: { invoiceId: invoice.id } });
  return invoice;
}

/** Rethrows anything but a definite refusal, since the card may then have been charged. */
function pauseFor(error: unknown): PauseReason {
  if (error instanceof Stripe.errors.StripeInvalidRequestError) {
    return error.param === "payment_method" ? "no_card" : "declined";
  }
  if (!(error instanceof Stripe.errors.StripeCardError)) throw error;
  const needsHolder = [error.code, error.decline_code].some(
    (code) => code === "authentication_required" || code === "invoice_payment_intent_requires_action",
  );
  return needsHolder ? "authentication_required" : "declined";
}

/** Goes on from wherever an earlier try stopped. Null when Stripe Tax cannot place the customer. */
async function finalizedInvoice(payment: Payment, customer: string): Promise<Stripe.Invoice | null> {
  try {
    const invoice = await invoiceFor(payment, customer);
    if (invoice.status !== "draft") return invoice;
    const line = {
      amount: payment.cents,
      currency: CURRENCY,
      description: topUpInWords(payment.credits),
      ...TAX_ON_TOP,
    };
    await stripe().invoiceItems.create({ customer, invoice: invoice.id, ...line }, keyed(payment, "line"));
    const finalized = await stripe().invoices.finalizeInvoice(invoice.id, {}, keyed(payment, "finalize"));
    await clearSetupProblems("auto_top_up");
    return finalized;
  } catch (error) {
    if (!(error instanceof Stripe.errors.StripeInvalidRequestError)) throw error;
    if (error.code === "customer_tax_location_invalid") return null;
    await reportSetupProblem("auto_top_up", error.message);
    throw error;
  }
}

/** Returns why the payment method did not pay, if it did not. */
async function charge(payment: Payment, customer: string, cardId: string): Promise<PauseReason | null> {
  const invoice = await finalizedInvoice(payment, customer);
  if (!invoice) return "no_address";
  if (invoice.status !== "open") return null;
  const outcome = await stripe()
    .invoices.pay(invoice.id, { payment_method: cardId, off_session: true }, keyed(payment, `pay:${cardId}`))
    .catch(pauseFor);
  if (typeof outcome === "string") return outcome;
  // Accepted but not yet paid: a bank debit, which a later sync settles.
  if (outcome.status === "open") {
    await db().payment.updateMany({
      where: { id: payment.id, status: "open" },
      data: { status: "processing" },
    });
  }
  return null;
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
