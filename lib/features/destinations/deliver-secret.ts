// An attempt is claimed in one transaction, written outside any, and recorded in another. If the process dies in
// between, the claim runs out and the attempt is made again: the secret is erased only with the record of its delivery.
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { KeyDestination, SecretDelivery } from "@/lib/base/db/generated/client";
import { keyStatus } from "@/lib/features/keys/key-status";
import { lockDestinations, PAUSE_EXPLANATIONS, whyPaused } from "./load-destinations";
import { cancelDeliveries, scheduleAttempt, WAITING } from "./queue-delivery";
import { erasesAt, giveUp, recordFailure, recordSuccess, updateDelivery } from "./record-attempt";
import { openSecret } from "./sealed-values";
import { DestinationError, misconfigured } from "./services/service";
import { ATTEMPT_MS, tryDestination, type Attempt } from "./try-service";

const CLAIM_MS = ATTEMPT_MS + 10_000;

interface Claim {
  destination: KeyDestination;
  delivery: SecretDelivery;
  sealedSecret: string;
  startedAt: Date;
}

/** The destination as it is once its line is locked, or null if it has been removed. */
async function lockAndRead(tx: Tx, id: string): Promise<KeyDestination | null> {
  const found = await tx.keyDestination.findUnique({ where: { id } });
  if (found) await lockDestinations(tx, found);
  return found && tx.keyDestination.findUnique({ where: { id } });
}

async function keyHasEnded(tx: Tx, id: string): Promise<boolean> {
  const status = keyStatus(await tx.apiKey.findUniqueOrThrow({ where: { id } }));
  return status === "revoked" || status === "expired";
}

/** Why the secret must wait for an owner, or null if it may be written. */
async function whyHeldBack(tx: Tx, destination: KeyDestination, keyId: string): Promise<string | null> {
  const paused = await whyPaused(tx, destination);
  if (paused) return `This destination is paused until an owner resumes it. ${PAUSE_EXPLANATIONS[paused]}`;
  const { disabledAt } = await tx.apiKey.findUniqueOrThrow({ where: { id: keyId } });
  return disabledAt && "The new key is disabled. It is delivered within five minutes of being enabled.";
}

async function claimAttempt(tx: Tx, destinationId: string): Promise<Claim | null> {
  const destination = await lockAndRead(tx, destinationId);
  const delivery = await tx.secretDelivery.findFirst({ where: { destinationId, ...WAITING } });
  const now = new Date();
  if (!destination || !delivery?.sealedSecret || Number(destination.busyUntil) > now.getTime()) return null;

  if (await keyHasEnded(tx, delivery.keyId))
    await cancelDeliveries(tx, destination, { keyId: delivery.keyId });
  else if (erasesAt(delivery) <= now) await giveUp(tx, destination, delivery);
  else if (Number(delivery.nextAttemptAt) <= now.getTime()) {
    await updateDelivery(tx, delivery, { attempts: { increment: 1 } });
    const busyUntil = new Date(now.getTime() + CLAIM_MS);
    const claimed = await tx.keyDestination.update({ where: { id: destinationId }, data: { busyUntil } });
    const heldBack = await whyHeldBack(tx, destination, delivery.keyId);
    const claim = { destination: claimed, delivery, sealedSecret: delivery.sealedSecret, startedAt: now };
    if (!heldBack) return claim;
    await recordAttempt(tx, claim, { ok: false, error: misconfigured(heldBack) });
  }
  return null;
}

/** The destination and the delivery as they are now, unless another process has taken the claim over. */
async function readClaimed(tx: Tx, claim: Claim): Promise<Pick<Claim, "destination" | "delivery"> | null> {
  const { destinationId, keyId } = claim.delivery;
  const destination = await lockAndRead(tx, destinationId);
  if (!destination || Number(destination.busyUntil) !== Number(claim.destination.busyUntil)) return null;
  return {
    destination,
    delivery: await tx.secretDelivery.findFirstOrThrow({ where: { destinationId, keyId } }),
  };
}

/** The last look before a write. It also notes that a write is under way, in case we never learn how it ended. */
async function confirmClaim(tx: Tx, claim: Claim): Promise<void> {
  const current = await readClaimed(tx, claim);
  const stands =
    current?.delivery.sealedSecret &&
    current.destination.revision === claim.destination.revision &&
    !(await keyHasEnded(tx, claim.delivery.keyId)) &&
    !(await whyHeldBack(tx, current.destination, claim.delivery.keyId));
  if (!stands)
    throw new DestinationError("The key or the destination changed during the attempt.", { refused: true });
  await updateDelivery(tx, claim.delivery, { mayHaveLandedAt: new Date() });
}

async function recordAttempt(tx: Tx, claim: Claim, attempt: Attempt<void>): Promise<void> {
  const current = await readClaimed(tx, claim);
  if (!current) return;
  const { destination, delivery } = current;
  await tx.keyDestination.update({ where: { id: destination.id }, data: { busyUntil: null } });
  // We know how this write ended. Any doubt about an earlier one remains.
  if (attempt.ok || attempt.error.details.refused) {
    await updateDelivery(tx, delivery, { mayHaveLandedAt: claim.delivery.mayHaveLandedAt });
  }
  // After an edit, the outcome says nothing about where the secret should go now. The delivery stays due.
  if (destination.revision !== claim.destination.revision) return;
  if (attempt.ok) await recordSuccess(tx, destination, delivery, claim.startedAt);
  else if (delivery.sealedSecret) await recordFailure(tx, destination, delivery, attempt.error);
}

/** Makes one attempt, if one is due and no other process is writing to this destination. */
export async function deliverSecret(destinationId: string): Promise<void> {
  const claim = await transaction(async (tx) => {
    const claimed = await claimAttempt(tx, destinationId);
    await scheduleAttempt(tx, destinationId);
    return claimed;
  });
  if (!claim) return;
  const attempt = await tryDestination(claim.destination, (service, given, signal) =>
    service.write(given, openSecret(claim.delivery, claim.sealedSecret), {
      signal,
      beforeWrite: () => transaction((tx) => confirmClaim(tx, claim)),
    }),
  );
  await transaction(async (tx) => {
    await recordAttempt(tx, claim, attempt);
    await scheduleAttempt(tx, destinationId);
  });
}

/** Queues an attempt for each delivery that is overdue because its task was lost. Returns their number. */
export async function wakeOverdueDeliveries(): Promise<number> {
  const overdue = await db().secretDelivery.findMany({
    where: { nextAttemptAt: { lte: new Date() } },
    select: { destination: { select: { id: true, workspaceId: true, budgetId: true } } },
  });
  for (const { destination } of overdue) {
    await transaction(async (tx) => {
      await lockDestinations(tx, destination);
      await scheduleAttempt(tx, destination.id);
    });
  }
  return overdue.length;
}
