import { customerOfCharge } from "../customer-of-charge";
import { eventKind } from "../event-kind";

/** An inquiry that becomes a chargeback is not created again: it withdraws funds. */
export const disputeEvents = eventKind(
  [
    "charge.dispute.created",
    "charge.dispute.funds_withdrawn",
    "charge.dispute.funds_reinstated",
    "charge.dispute.closed",
  ],
  async ({ data }) => ({ customerId: await customerOfCharge(data.object.charge), depth: "full" }),
);
