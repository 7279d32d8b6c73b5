import type Stripe from "stripe";
import type { Depth } from "../sync/read-snapshot";

export type EventType = Stripe.Event["type"] & Stripe.WebhookEndpointCreateParams.EnabledEvent;

/** Whose state an event says has changed, and how far back to look. */
export interface Change {
  customerId: string | null;
  depth: Depth;
}

/** An event is only a hint to look at a customer. Nothing else in it is believed, so its age and order do not matter. */
export interface EventKind {
  types: readonly EventType[];
  changeOf(event: Stripe.Event): Change | Promise<Change>;
}

export function eventKind<const Type extends EventType>(
  types: readonly Type[],
  changeOf: (event: Extract<Stripe.Event, { type: Type }>) => Change | Promise<Change>,
): EventKind {
  return { types, changeOf: (event) => changeOf(event as Extract<Stripe.Event, { type: Type }>) };
}
