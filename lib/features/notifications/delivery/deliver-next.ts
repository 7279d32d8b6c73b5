import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Delivery } from "@/lib/base/db/generated/client";
import { deliverTask, lockRoute, MAIL_ROUTE, queueTurnAt, type DeliveryTurn } from "../outbox";
import { attemptDelivery } from "./attempt-delivery";
import { recordAttempt } from "./record-attempt";

/**
 * How many deliveries a route may send at once, and how long each is reserved ("held") for the worker that sends it.
 * The hold is longer than any attempt can take, so it runs out only if that worker died. Another then retries.
 */
function limitsOf(route: string): { slots: number; holdMs: number } {
  return route === MAIL_ROUTE ? { slots: 4, holdMs: 90_000 } : { slots: 1, holdMs: 30_000 };
}

/**
 * The next delivery to send: null if none is due, or the route is already sending as many as it may. Security mail goes
 * first.
 */
async function findNext(tx: Tx, { route, dueAt }: DeliveryTurn): Promise<Delivery | null> {
  const now = new Date(Math.max(Date.now(), dueAt ? Date.parse(dueAt) : 0));
  const held = await tx.delivery.count({ where: { route, holdsUntil: { gt: now } } });
  if (held >= limitsOf(route).slots) return null;
  // Urgent and ordinary deliveries are queried separately. One query ordered by urgency would sort the whole queue each
  // time.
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

/**
 * Call this when retrying a task that was interrupted. That task may have left a delivery held, and nothing else would
 * queue another task for the moment when the hold runs out.
 */
export async function wakeAfterHold({ route }: DeliveryTurn): Promise<void> {
  await queueTurnAt(db(), route, new Date(Date.now() + limitsOf(route).holdMs));
}

/**
 * Sends one delivery of a route, then queues another task if more are due. If the route is already busy, this returns
 * at once and leaves that to the worker that is sending. So a slow endpoint ties up only one worker, however many
 * deliveries are waiting for it.
 */
export async function deliverNext(turn: DeliveryTurn, stop: AbortSignal): Promise<void> {
  const delivery = await transaction((tx) => claimNext(tx, turn));
  if (!delivery) return;
  const attempt = await attemptDelivery(delivery, stop);
  await transaction(async (tx) => {
    await lockRoute(tx, turn.route);
    if (stop.aborted && attempt.verdict === "retry") {
      // The attempt failed because this process is shutting down, so it does not count as one of the delivery's
      // attempts.
      const undone = { attempts: { decrement: 1 }, holdsUntil: null };
      await tx.delivery.updateMany({ where: { id: delivery.id }, data: undone });
    } else {
      await recordAttempt(tx, delivery, attempt);
    }
    if (await findNext(tx, turn)) await deliverTask.enqueue(tx, turn);
  });
}

/**
 * Queues a task for each route that has a delivery due, in case its task was lost in a crash. Returns how many routes.
 */
export async function wakeWaitingRoutes(): Promise<number> {
  const waiting = await db().delivery.groupBy({
    by: ["route"],
    where: { status: "pending", nextAttemptAt: { lte: new Date() } },
  });
  for (const { route } of waiting) await deliverTask.enqueue(db(), { route });
  return waiting.length;
}
