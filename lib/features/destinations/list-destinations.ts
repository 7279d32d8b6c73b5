import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { KeyDestination, SecretDelivery } from "@/lib/base/db/generated/client";
import { keyStatus, type KeyStatus } from "@/lib/features/keys/key-status";
import { loadKey } from "@/lib/features/keys/load-key";
import type { DestinationKind } from "./kinds";
import { destinationsOf, PAUSE_EXPLANATIONS, whyPaused } from "./load-destinations";
import { erasesAt } from "./record-attempt";
import type { Fields } from "./services/service";

export interface DeliveryView {
  key_id: string;
  status: "pending" | "delivered" | "failed" | "cancelled";
  problem: string | null;
  delivered_at: string | null;
  gives_up_at: string;
}

export interface DestinationView {
  id: string;
  kind: DestinationKind;
  place: string;
  settings: Fields;
  /** The names of the credentials that are stored. Their values are never shown. */
  credential_names: string[];
  held_key: { id: string; status: KeyStatus };
  /** Why nothing is delivered here, in a sentence. */
  paused_because: string | null;
  checked_at: string;
  check_problem: string | null;
  check_note: string | null;
  last_delivery: DeliveryView | null;
}

function toDeliveryView(delivery: SecretDelivery): DeliveryView {
  return {
    key_id: delivery.keyId,
    status: delivery.status as DeliveryView["status"],
    problem: delivery.problem,
    delivered_at: delivery.deliveredAt?.toISOString() ?? null,
    gives_up_at: erasesAt(delivery).toISOString(),
  };
}

async function toDestinationView(tx: Tx, destination: KeyDestination): Promise<DestinationView> {
  const { id, heldKeyId } = destination;
  const [paused, heldKey, delivery] = await Promise.all([
    whyPaused(tx, destination),
    tx.apiKey.findUniqueOrThrow({ where: { id: heldKeyId } }),
    tx.secretDelivery.findFirst({ where: { destinationId: id }, orderBy: { createdAt: "desc" } }),
  ]);
  return {
    id,
    kind: destination.kind as DestinationKind,
    place: destination.place,
    settings: destination.settings as Fields,
    credential_names: destination.credentialNames,
    held_key: { id: heldKeyId, status: keyStatus(heldKey) },
    paused_because: paused && PAUSE_EXPLANATIONS[paused],
    checked_at: destination.checkedAt.toISOString(),
    check_problem: destination.checkProblem,
    check_note: destination.checkNote,
    last_delivery: delivery && toDeliveryView(delivery),
  };
}

/** The destinations that a key shares with the keys it replaces and is replaced by, oldest first. */
export async function listDestinations(actor: Actor, keyId: string): Promise<DestinationView[]> {
  authorize(actor, "keys.read");
  const destinations = await destinationsOf(db(), await loadKey(db(), actor, keyId));
  return Promise.all(destinations.map((destination) => toDestinationView(db(), destination)));
}
