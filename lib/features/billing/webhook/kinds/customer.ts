import { eventKind } from "../event-kind";

/** Choosing another default card updates the customer. */
export const customerEvents = eventKind(["customer.updated", "customer.deleted"], ({ data }) => ({
  customerId: data.object.id,
  depth: "recent",
}));
