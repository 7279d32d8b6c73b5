import { idOf } from "../../stripe/objects";
import { eventKind } from "../event-kind";

/** A detached card no longer names its customer, except among its previous attributes. */
export const cardEvents = eventKind(["payment_method.attached", "payment_method.detached"], ({ data }) => ({
  customerId: idOf(data.object.customer ?? data.previous_attributes?.customer),
  depth: "recent",
}));
