import { systemActor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { KeyDestination, Prisma, SecretDelivery } from "@/lib/base/db/generated/client";
import { HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { tellOwners } from "./announce";
import { nameOf } from "./kinds";
import { ERASED } from "./queue-delivery";
import type { DestinationError } from "./services/service";
import { serviceOf } from "./try-service";

export const SECRET_KEPT_HOURS = 24;
/** How long we reckon that a request which got no answer can still take effect. */
export const LATE_WRITE_MS = 5 * MINUTE_MS;
const RETRY_SECONDS = [1, 3, 10, 30, 60, 120];
const LONGEST_RETRY_SECONDS = 300;
/** A service's hiccup is not worth a mail. By this attempt it has lasted a quarter of a minute. */
const ATTEMPTS_BEFORE_TELLING = 4;

export function erasesAt({ createdAt }: SecretDelivery): Date {
  return new Date(createdAt.getTime() + SECRET_KEPT_HOURS * HOUR_MS);
}

export async function updateDelivery(
  tx: Tx,
  { destinationId, keyId }: SecretDelivery,
  data: Prisma.SecretDeliveryUpdateManyMutationInput,
): Promise<void> {
  await tx.secretDelivery.updateMany({ where: { destinationId, keyId }, data });
}

function tellOfFailure(
  tx: Tx,
  destination: KeyDestination,
  delivery: SecretDelivery,
  gaveUp: boolean,
): Promise<void> {
  const { keyId, reason, problem } = delivery;
  const effect =
    reason === "leak"
      ? "The leaked key is revoked, so programs that read it from this destination are being refused. To get a secret that you can paste yourself, rotate the replacement."
      : "We will not revoke the old key automatically while this destination still needs it. A deadline that you set for it still applies.";
  const next = gaveUp
    ? `We tried for ${SECRET_KEPT_HOURS} hours and have now erased the secret. Fix the destination, then choose “Rotate and deliver” on the key's page.`
    : `We keep trying for ${SECRET_KEPT_HOURS} hours, and try again at once when you save the destination.`;
  return tellOwners(tx, destination, ({ name }) => ({
    type: "destination.failing",
    severity: reason === "leak" ? "critical" : "warning",
    title: `The new secret for “${name}” ${gaveUp ? "was never" : "could not be"} delivered`,
    body: [problem, effect, next].filter(Boolean).join("\n\n"),
    dedupeKey: `delivery of ${keyId} to ${destination.id} ${gaveUp ? "given up" : "failing"}`,
  }));
}

export async function giveUp(tx: Tx, destination: KeyDestination, delivery: SecretDelivery): Promise<void> {
  const isPending = delivery.status === "pending";
  await updateDelivery(tx, delivery, { ...ERASED, ...(isPending && { status: "failed" }) });
  if (isPending) await tellOfFailure(tx, destination, delivery, true);
}

export async function recordFailure(
  tx: Tx,
  destination: KeyDestination,
  delivery: SecretDelivery,
  { message: problem, details }: DestinationError,
): Promise<void> {
  const usual = details.needsOwner ? undefined : RETRY_SECONDS[delivery.attempts - 1];
  const seconds = Math.max(usual ?? LONGEST_RETRY_SECONDS, Math.min(details.retryAfterSeconds ?? 0, 3600));
  const nextAttemptAt = new Date(Math.min(Date.now() + seconds * 1000, erasesAt(delivery).getTime()));
  await updateDelivery(tx, delivery, { problem, nextAttemptAt });
  const isWorthTelling = seconds >= 60 || delivery.attempts >= ATTEMPTS_BEFORE_TELLING;
  if (isWorthTelling && delivery.status === "pending")
    await tellOfFailure(tx, destination, { ...delivery, problem }, false);
}

/**
 * A store that takes no condition could still apply an older key's write that we never heard back from. So the newer
 * secret is kept until that can no longer happen, and written once more.
 */
async function whenToRepeat(
  tx: Tx,
  destination: KeyDestination,
  keyId: string,
  startedAt: Date,
): Promise<Date | null> {
  if (serviceOf(destination).refusesStaleWrites) return null;
  const { _max: latest } = await tx.secretDelivery.aggregate({
    where: { destinationId: destination.id, keyId: { not: keyId } },
    _max: { mayHaveLandedAt: true },
  });
  const safeAt = new Date(Number(latest.mayHaveLandedAt) + LATE_WRITE_MS);
  return safeAt > startedAt ? safeAt : null;
}

export async function recordSuccess(
  tx: Tx,
  destination: KeyDestination,
  delivery: SecretDelivery,
  startedAt: Date,
): Promise<void> {
  const { keyId, reason, sealedSecret, deliveredAt } = delivery;
  const now = new Date();
  const repeatAt = sealedSecret && (await whenToRepeat(tx, destination, keyId, startedAt));
  await updateDelivery(tx, delivery, {
    status: "delivered",
    deliveredAt: deliveredAt ?? now,
    problem: null,
    ...(repeatAt ? { nextAttemptAt: repeatAt } : ERASED),
  });
  await tx.keyDestination.update({
    where: { id: destination.id },
    data: { heldKeyId: keyId, checkedAt: now, checkProblem: null, checkNote: null },
  });
  if (deliveredAt) return;
  const { name, mode } = await tx.apiKey.findUniqueOrThrow({ where: { id: keyId } });
  await recordAudit(tx, systemActor(destination.workspaceId, "key delivery"), {
    action: "key.delivered",
    targetId: keyId,
    targetName: name,
    mode,
    after: { destination: nameOf(destination), reason },
  });
}
