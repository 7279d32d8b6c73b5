import type { Tx } from "@/lib/base/db/client";
import type { ApiKey, Prisma } from "@/lib/base/db/generated/client";
import { declareTask } from "@/lib/base/db/queue";
import { destinationsOf, inLine, lockDestinations, type Line } from "./load-destinations";
import { sealSecret } from "./sealed-values";

export type DeliveryReason = "leak" | "schedule" | "manual";

/** Makes one attempt at the destination's waiting delivery. The queue row names the destination and nothing else. */
export const deliverSecretTask = declareTask<{ destinationId: string }>("deliver-secret", 5);

export const WAITING = { nextAttemptAt: { not: null } } as const;
export const ERASED = { sealedSecret: null, nextAttemptAt: null } as const;

/** Queues the destination's next attempt, for when it is due and no other process is writing there. */
export async function scheduleAttempt(tx: Tx, destinationId: string): Promise<void> {
  const waiting = await tx.secretDelivery.findFirst({
    where: { destinationId, ...WAITING },
    include: { destination: true },
  });
  if (!waiting) return;
  const due = Math.max(Number(waiting.nextAttemptAt), Number(waiting.destination.busyUntil));
  const runAt = due > Date.now() ? new Date(due) : undefined;
  // Ahead of the mail that the same leak has queued.
  await deliverSecretTask.enqueue(
    tx,
    { destinationId },
    { key: `deliver to ${destinationId}`, runAt, priority: -10 },
  );
}

export async function retryNow(tx: Tx, destinationId: string): Promise<void> {
  await tx.secretDelivery.updateMany({
    where: { destinationId, status: "pending" },
    data: { nextAttemptAt: new Date() },
  });
  await scheduleAttempt(tx, destinationId);
}

/** Erases the line's waiting secrets, or only those that match `only`. The caller has locked its destinations. */
export async function cancelDeliveries(
  tx: Tx,
  line: Line,
  only: Prisma.SecretDeliveryWhereInput = {},
): Promise<void> {
  const where = { ...only, ...WAITING, destination: inLine(line) };
  await tx.secretDelivery.updateMany({
    where: { ...where, status: "pending" },
    data: { status: "cancelled" },
  });
  await tx.secretDelivery.updateMany({ where, data: ERASED });
}

/**
 * Call in the transaction that mints `secret`, so that the key never exists without its deliveries. Older secrets that
 * were still waiting are erased, so none of them can be written after this one.
 */
export async function queueDeliveries(
  tx: Tx,
  key: Line & Pick<ApiKey, "id">,
  secret: string,
  reason: DeliveryReason,
): Promise<void> {
  await lockDestinations(tx, key);
  const destinations = await destinationsOf(tx, key);
  if (destinations.length > 0) await cancelDeliveries(tx, key);
  for (const { id: destinationId } of destinations.filter(({ pausedAt }) => !pausedAt)) {
    const id = { destinationId, keyId: key.id };
    await tx.secretDelivery.create({
      data: { ...id, reason, sealedSecret: sealSecret(id, secret), nextAttemptAt: new Date() },
    });
    await scheduleAttempt(tx, destinationId);
  }
}
