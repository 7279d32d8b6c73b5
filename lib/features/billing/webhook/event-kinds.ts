import type Stripe from "stripe";
import { db } from "@/lib/base/db/client";
import type { Depth } from "../sync/read-snapshot";
import type { EventType } from "./event-kind";
import { cardEvents } from "./kinds/card";
import { chargeEvents } from "./kinds/charge";
import { checkoutEvents } from "./kinds/checkout";
import { customerEvents } from "./kinds/customer";
import { disputeEvents } from "./kinds/dispute";
import { invoiceEvents } from "./kinds/invoice";
import { refundEvents } from "./kinds/refund";
import { subscriptionEvents } from "./kinds/subscription";

const KINDS = [
  cardEvents,
  chargeEvents,
  checkoutEvents,
  customerEvents,
  disputeEvents,
  invoiceEvents,
  refundEvents,
  subscriptionEvents,
];

export const EVENT_TYPES: EventType[] = KINDS.flatMap(({ types }) => types);

/** Null for an event of another kind, or about a customer who is not one of our workspaces. */
export async function workspaceChangedBy(
  event: Stripe.Event,
): Promise<{ workspaceId: string; depth: Depth } | null> {
  const change = await KINDS.find(({ types }) => types.some((type) => type === event.type))?.changeOf(event);
  if (!change?.customerId) return null;
  const account = await db().billingAccount.findUnique({ where: { customerId: change.customerId } });
  return account && { workspaceId: account.workspaceId, depth: change.depth };
}
