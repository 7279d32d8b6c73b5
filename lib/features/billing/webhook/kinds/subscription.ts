import { idOf } from "../../stripe/objects";
import { eventKind } from "../event-kind";

/** Pausing and resuming also send `updated`. */
export const subscriptionEvents = eventKind(
  ["customer.subscription.created", "customer.subscription.updated", "customer.subscription.deleted"],
  ({ data }) => ({ customerId: idOf(data.object.customer), depth: "recent" }),
);
