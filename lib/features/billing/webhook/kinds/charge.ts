import { idOf } from "../../stripe/objects";
import { eventKind } from "../event-kind";

/** Sent for partial refunds too. */
export const chargeEvents = eventKind(["charge.refunded"], ({ data }) => ({
  customerId: idOf(data.object.customer),
  depth: "full",
}));
