import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Delivery } from "@/lib/base/db/generated/client";
import { deliverTask, lockRoute, MAIL_ROUTE, queueTurnAt, type DeliveryTurn } from "../outbox";
import { attemptDelivery } from "./attempt-delivery";
import { recordAttempt } from "./record-attempt";

/** A hold outlasts any attempt. If the process dies, the delivery is tried again after it. */
function limitsOf(route: string): { slots: number; holdMs: number } {
  return route === MAIL_ROUTE ? { slots: 4, holdMs: 90_000 } : { slots: 1, holdMs: 30_000 };
}

/** The delivery to send now, if one is due and the route has a free slot. Security mail goes first. */
async function findNext(tx: Tx, { route, dueAt }: DeliveryTurn): Promise<Delivery | null> {
  const now = new Date(Math.max(Date.now(), dueAt ? Date.parse(dueAt) : 0));
  const held = await tx.delivery.count({ where: { route, holdsUntil: { gt: now } } });
  if (held >= limitsOf(route).slots) return null;
  // Two queries, since ordering by urgency would sort everything that waits at every turn.
  const longestWaiting = (urgent: boolean): Promise<Delivery | null> =>
    tx.delivery.findFirst({
      where: {
        status: "pending",
        route,
        urgent,
        nextAttemptAt: { lte: now },
        OR: [{ holdsUntil: null }, { holdsUntil: { lte: now } }],
      },
      orderBy: { nextAttemptAt: "asc" },
    });
  return (await longestWaiting(true)) ?? longestWaiting(false);
}

async function claimNext(tx: Tx, turn: DeliveryTurn): Promise<Delivery | null> {
  await lockRoute(tx, turn.route);
  const now = new Date();
  const next = await findNext(tx, turn);
  if (!next) return null;
  const holdsUntil = new Date(now.getTime() + limitsOf(turn.route).holdMs);
  return tx.delivery.update({
    where: { id: next.id },
    data: { attempts: { increment: 1 }, lastAttemptAt: now, holdsUntil },
  });
}

/** For a turn that was cut short: a hold that it left behind ends with nobody to queue the next turn. */
export async function wakeAfterHold({ route }: DeliveryTurn): Promise<void> {
  await queueTurnAt(db(), route, new Date(Date.now() + limitsOf(route).holdMs));
}

/**
 * One turn of a route. A turn that finds the route busy ends at once, and whoever is sending queues the next turn
 * when done. So a slow endpoint occupies one worker, however much is waiting for it.
 */
export async function deliverNext(turn: DeliveryTurn, stop: AbortSignal): Promise<void> {
  const delivery = await transaction((tx) => claimNext(tx, turn));
  if (!delivery) return;
  const attempt = await attemptDelivery(delivery, stop);
  await transaction(async (tx) => {
    await lockRoute(tx, turn.route);
    if (stop.aborted && attempt.verdict === "retry") {
      // Our own shutdown does not count against the endpoint.
      const undone = { attempts: { decrement: 1 }, holdsUntil: null };
      await tx.delivery.updateMany({ where: { id: delivery.id }, data: undone });
    } else {
      await recordAttempt(tx, delivery, attempt);
    }
    if (await findNext(tx, turn)) await deliverTask.enqueue(tx, turn);
  });
}

/** Gives a turn to each route with something due, which restarts one whose process died. Returns their number. */
export async function wakeWaitingRoutes(): Promise<number> {
  const waiting = await db().delivery.groupBy({
    by: ["route"],
    where: { status: "pending", nextAttemptAt: { lte: new Date() } },
  });
  for (const { route } of waiting) await deliverTask.enqueue(db(), { route });
  return waiting.length;
}
