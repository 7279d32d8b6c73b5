import { customerOfCharge } from "../customer-of-charge";
import { eventKind } from "../event-kind";

/** A refund can be for a payment of any age, and can fail after it was made. */
export const refundEvents = eventKind(
  ["refund.created", "refund.updated", "refund.failed"],
  async ({ data }) => ({
    customerId: await customerOfCharge(data.object.charge),
    depth: "full",
  }),
);
