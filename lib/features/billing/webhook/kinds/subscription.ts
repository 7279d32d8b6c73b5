import { idOf } from "../../stripe/objects";
import { eventKind } from "../event-kind";

/** Pausing and resuming also send `updated`. One that has ended can leave unpaid invoices of any age. */
export const subscriptionEvents = eventKind(
  ["customer.subscription.created", "customer.subscription.updated", "customer.subscription.deleted"],
  ({ type, data }) => ({
    customerId: idOf(data.object.customer),
    depth: type === "customer.subscription.deleted" ? "full" : "recent",
  }),
);
