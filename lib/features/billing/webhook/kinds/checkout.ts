import { idOf } from "../../stripe/objects";
import { eventKind } from "../event-kind";

/** A bank debit completes unpaid, and succeeds or fails days later. */
export const checkoutEvents = eventKind(
  [
    "checkout.session.completed",
    "checkout.session.async_payment_succeeded",
    "checkout.session.async_payment_failed",
    "checkout.session.expired",
  ],
  ({ data }) => ({ customerId: idOf(data.object.customer), depth: "recent" }),
);
