import Stripe from "stripe";
import type { Actor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, transaction } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { newId } from "@/lib/base/secrets/random";
import { ensureCustomer } from "./ensure-customer";
import { billingPageUrl, type NextPage } from "./manage-billing";
import { blamingSetup, stripe } from "./stripe/client";

interface Order {
  kind: "top_up" | "subscribe";
  cents: number;
  credits: number;
}

/** Nobody learns the page's address before the payment that it is for has been recorded. */
export async function openCheckout(
  actor: Actor,
  order: Order,
  params: Stripe.Checkout.SessionCreateParams,
): Promise<NextPage & { paymentId: string }> {
  const { workspaceId } = actor;
  const id = newId("pay");
  const session = await blamingSetup(
    order.kind,
    stripe().checkout.sessions.create({
      ...params,
      customer: await ensureCustomer(actor),
      // The company name and address that the buyer enters are kept for later invoices and for tax.
      customer_update: { name: "auto", address: "auto" },
      client_reference_id: workspaceId,
      metadata: { payment_id: id },
      success_url: billingPageUrl(workspaceId, { payment: id }),
      cancel_url: billingPageUrl(workspaceId),
    }),
  );
  if (!session.url) throw new Error(`Checkout Session ${session.id} has no address`);
  await transaction(async (tx) => {
    await tx.payment.create({
      data: { id, workspaceId, ...order, status: "open", checkoutId: session.id, createdAt: new Date() },
    });
    await recordAudit(tx, actor, { action: "billing.checkout_opened", targetId: id, after: order });
  });
  return { url: session.url, paymentId: id };
}

/** False when the buyer got there first. */
async function expire(checkoutId: string): Promise<boolean> {
  try {
    await stripe().checkout.sessions.expire(checkoutId);
    return true;
  } catch (error) {
    if (!(error instanceof Stripe.errors.StripeInvalidRequestError)) throw error;
    return (await stripe().checkout.sessions.retrieve(checkoutId)).status === "expired";
  }
}

/** Expires open Checkout pages, but for the newest `spare`. False when one of them had been completed. */
export async function closeCheckouts(
  where: Prisma.PaymentWhereInput & { workspaceId: string },
  spare = 0,
): Promise<boolean> {
  const open = await db().payment.findMany({
    where: { ...where, status: "open", checkoutId: { not: null } },
    orderBy: { createdAt: "desc" },
    skip: spare,
  });
  let allExpired = true;
  for (const { id, checkoutId } of open) {
    if (checkoutId && (await expire(checkoutId))) {
      await db().payment.update({ where: { id }, data: { status: "abandoned" } });
    } else allExpired = false;
  }
  return allExpired;
}
