import { db } from "@/lib/base/db/client";
import type { KeyDestination, SecretDelivery } from "@/lib/base/db/generated/client";
import { reseal, seal, unseal } from "@/lib/base/secrets/seal";
import type { Fields } from "./services/service";

type DeliveryId = Pick<SecretDelivery, "destinationId" | "keyId">;

// Each purpose names its row, so a sealed value that is copied into another row does not open there.
const credentialsPurpose = (id: string): string => `credentials of destination ${id}`;
const secretPurpose = ({ destinationId, keyId }: DeliveryId): string =>
  `secret of ${keyId} for ${destinationId}`;

export function sealCredentials(id: string, credentials: Fields): string {
  return seal(JSON.stringify(credentials), credentialsPurpose(id));
}

export function openCredentials({ id, sealedCredentials }: KeyDestination): Fields {
  return JSON.parse(unseal(sealedCredentials, credentialsPurpose(id))) as Fields;
}

export function sealSecret(delivery: DeliveryId, secret: string): string {
  return seal(secret, secretPurpose(delivery));
}

export function openSecret(delivery: DeliveryId, sealedSecret: string): string {
  return unseal(sealedSecret, secretPurpose(delivery));
}

/** Encrypts credentials and waiting secrets under the present AUTH_SECRET. One that changes meanwhile keeps its change. */
export async function resealDestinations(): Promise<number> {
  const destinations = await db().keyDestination.findMany({ select: { id: true, sealedCredentials: true } });
  for (const { id, sealedCredentials } of destinations) {
    await db().keyDestination.updateMany({
      where: { id, sealedCredentials },
      data: { sealedCredentials: reseal(sealedCredentials, credentialsPurpose(id)) },
    });
  }
  const waiting = await db().secretDelivery.findMany({
    where: { nextAttemptAt: { not: null } },
    select: { destinationId: true, keyId: true, sealedSecret: true },
  });
  for (const delivery of waiting) {
    await db().secretDelivery.updateMany({
      where: delivery,
      data: { sealedSecret: delivery.sealedSecret && reseal(delivery.sealedSecret, secretPurpose(delivery)) },
    });
  }
  return destinations.length;
}
