import Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { explainingStripe, isStripeConfigured } from "../stripe/client";
import { fromUnix } from "../stripe/objects";
import { syncCustomer } from "../sync/sync-customer";
import { workspaceChangedBy } from "./event-kinds";

export const MAX_EVENT_BYTES = 1024 * 1024;

function verify(rawBody: Uint8Array, signature: string | null): Stripe.Event {
  const secret = billingSettings().STRIPE_WEBHOOK_SECRET;
  if (!secret || !isStripeConfigured())
    throw new AppError("not_configured", "Stripe webhooks are not set up.");
  try {
    return Stripe.webhooks.constructEvent(rawBody, signature ?? "", secret);
  } catch {
    // The verifier's message can describe our secret, so it is neither shown, logged nor kept as a cause.
    throw new AppError("invalid_request", "This is not an event signed by Stripe in the last five minutes.");
  }
}

/**
 * Acts before answering, because Checkout waits for this answer before it sends the buyer back.
 * After a failure Stripe sends the event again, and the catch-up job finds it too.
 */
export async function receiveWebhook(rawBody: Uint8Array, signature: string | null): Promise<void> {
  const event = verify(rawBody, signature);
  if (await db().stripeEvent.findUnique({ where: { id: event.id } })) return;
  await explainingStripe(async () => {
    const changed = await workspaceChangedBy(event);
    if (changed) await syncCustomer(changed.workspaceId, changed.depth);
  });
  await db().stripeEvent.createMany({
    data: { id: event.id, createdAt: fromUnix(event.created) },
    skipDuplicates: true,
  });
}
