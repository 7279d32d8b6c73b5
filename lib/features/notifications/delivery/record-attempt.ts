import type { Tx } from "@/lib/base/db/client";
import type { Delivery, DeliveryStatus } from "@/lib/base/db/generated/client";
import { disableDeadChannel } from "../channels/disable-channel";
import { queueTurnAt } from "../outbox";
import type { Attempt } from "./attempt-delivery";
import { retryGap } from "./backoff";

const FINAL_STATUS: Record<Attempt["verdict"], DeliveryStatus> = {
  delivered: "delivered",
  cancelled: "cancelled",
  retry: "failed",
  refused: "failed",
  gone: "failed",
};

// Spreads out the deliveries that failed together, so that they do not all return together.
const JITTER = 0.1;

function secondsFromNow(seconds: number): Date {
  return new Date(Date.now() + seconds * 1000);
}

/** Ends a delivery with this attempt, and notes on its channel how the channel is doing. */
export async function recordLastAttempt(tx: Tx, delivery: Delivery, attempt: Attempt): Promise<void> {
  const { verdict, result, durationMs } = attempt;
  await tx.delivery.updateMany({
    where: { id: delivery.id, status: { not: "delivered" } },
    data: { status: FINAL_STATUS[verdict], result, durationMs, holdsUntil: null, sealedMail: null },
  });
  await noteOnChannel(tx, attempt);
}

async function noteOnChannel(tx: Tx, { channel, verdict }: Attempt): Promise<void> {
  if (!channel || verdict === "cancelled") return;
  await tx.channel.updateMany({
    where: { id: channel.id, sealedUrl: channel.sealedUrl },
    data: { [verdict === "delivered" ? "lastDeliveredAt" : "lastFailedAt"]: new Date() },
  });
}

async function scheduleRetry(tx: Tx, delivery: Delivery, attempt: Attempt, gap: number): Promise<void> {
  const { result, durationMs, pauseSeconds = 0 } = attempt;
  const holdsUntil = pauseSeconds > 0 ? secondsFromNow(pauseSeconds) : null;
  const nextAttemptAt = secondsFromNow(Math.max(pauseSeconds, gap * (1 + Math.random() * JITTER)));
  await tx.delivery.updateMany({
    where: { id: delivery.id, status: "pending" },
    data: { result, durationMs, holdsUntil, nextAttemptAt },
  });
  for (const runAt of holdsUntil && pauseSeconds < gap ? [holdsUntil, nextAttemptAt] : [nextAttemptAt]) {
    await queueTurnAt(tx, delivery.route, runAt);
  }
  await noteOnChannel(tx, attempt);
}

/** Retries or ends the delivery, and disables a channel that has proved dead. The caller holds the route's lock. */
export async function recordAttempt(tx: Tx, delivery: Delivery, attempt: Attempt): Promise<void> {
  const { verdict, channel, result } = attempt;
  const gap = verdict === "retry" ? retryGap(delivery.kind, delivery.attempts) : null;
  if (gap !== null) return scheduleRetry(tx, delivery, attempt, gap);

  await recordLastAttempt(tx, delivery, attempt);
  if (!channel) return;
  // If the endpoint accepted other messages in the meantime, only this message is the problem, and the channel stays
  // enabled.
  const silentThroughout = !channel.lastDeliveredAt || channel.lastDeliveredAt < delivery.createdAt;
  if (verdict === "gone") await disableDeadChannel(tx, channel, `It answered ${result}`);
  else if (verdict === "retry" && silentThroughout) {
    await disableDeadChannel(tx, channel, `Every attempt failed for a day. Last error: ${result}`);
  }
}
