import { fromUnix, idOf } from "../../stripe/objects";
import { depthReaching } from "../../sync/read-snapshot";
import { eventKind } from "../event-kind";

/** Automatic top-ups are invoices too, so they need no payment intent events. */
export const invoiceEvents = eventKind(
  [
    "invoice.finalized",
    "invoice.paid",
    "invoice.payment_failed",
    "invoice.voided",
    "invoice.marked_uncollectible",
  ],
  ({ data: { object } }) => ({
    customerId: idOf(object.customer),
    depth: depthReaching(fromUnix(object.created)),
  }),
);
