import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { inOneTransaction, type Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { hasOpenDestination } from "@/lib/features/destinations/load-destinations";
import { queueDeliveries, type DeliveryReason } from "@/lib/features/destinations/queue-delivery";
import { claimKey } from "@/lib/features/keys/claim-key";
import type { KeyWithSecret } from "@/lib/features/keys/key-view";
import { loadKey } from "@/lib/features/keys/load-key";
import { rotateKey, type RotateKeyInput } from "@/lib/features/keys/rotate-key";
import { currentKey, loadLine } from "./key-line";
import { renewedExpiry } from "./when-due";

/** A rotation that someone asked for and will finish. The new secret is returned, and also goes to the key's destinations. */
export async function rotateAndDeliver(
  actor: Actor,
  id: string,
  input: RotateKeyInput = {},
): Promise<KeyWithSecret> {
  return inOneTransaction(async (tx) => {
    const fresh = await rotateKey(actor, id, input);
    await tx.automaticRotation.updateMany({
      where: { keyId: id, endedAt: null },
      data: { endedAt: new Date() },
    });
    await queueDeliveries(tx, await loadKey(tx, actor, fresh.id), fresh.secret, "manual");
    return fresh;
  });
}

/** Reveals a leaked key's replacement. Its destinations still hold the leaked key, so those that are open get it too. */
export async function claimAndDeliver(actor: Actor, id: string): Promise<KeyWithSecret> {
  return inOneTransaction(async (tx) => {
    const claimed = await claimKey(actor, id);
    const key = await loadKey(tx, actor, claimed.id);
    // The reason is `leak`, so that if this key leaks too, deliveries stop again.
    if (await hasOpenDestination(tx, key)) await queueDeliveries(tx, key, claimed.secret, "leak");
    return claimed;
  });
}

/**
 * Rotates `old` and queues the new secret, which nobody is shown. Returns the new key's id. `finishRotations` does the
 * rest. Call within `inOneTransaction`.
 */
export async function startAutomaticRotation(
  tx: Tx,
  actor: Actor,
  old: ApiKey,
  reason: DeliveryReason,
): Promise<string> {
  const { id: keyId, workspaceId, budgetId } = old;
  const schedule = await tx.rotationSchedule.findUnique({ where: { budgetId } });
  const expiry = schedule?.everyDays === null ? renewedExpiry(old, await loadLine(tx, old)) : undefined;
  const { id, secret } = await rotateKey(actor, keyId, { expires_at: expiry?.toISOString() });
  await queueDeliveries(tx, { id, workspaceId, budgetId }, secret, reason);
  const running = { startedAt: new Date(), endedAt: null };
  await tx.automaticRotation.upsert({
    where: { keyId },
    create: { keyId, workspaceId, ...running },
    update: running,
  });
  return id;
}

/**
 * Does now what a schedule would do, to the current key of `keyId`'s line. A replacement that is waiting to be claimed
 * is delivered as it is. Returns the id of the key that is being delivered.
 */
export async function deliverNewKey(actor: Actor, keyId: string): Promise<string> {
  authorize(actor, "destinations.manage");
  return inOneTransaction(async (tx) => {
    const current = currentKey(await loadLine(tx, await loadKey(tx, actor, keyId)));
    if (!current) throw new AppError("conflict", "This key is revoked. Create a new key instead.");
    if (current.disabledAt) throw new AppError("conflict", "This key is disabled. Enable it first.");
    if (!(await hasOpenDestination(tx, current))) {
      throw new AppError(
        "conflict",
        "A new secret would have nowhere to go. Add or resume a destination first.",
      );
    }
    if (current.tokenDigest) return startAutomaticRotation(tx, actor, current, "manual");
    return (await claimAndDeliver(actor, current.id)).id;
  });
}
