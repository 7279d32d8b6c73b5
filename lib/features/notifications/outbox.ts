import { lockName, type Tx } from "@/lib/base/db/client";
import type { Channel, Delivery, Prisma } from "@/lib/base/db/generated/client";
import { declareTask } from "@/lib/base/db/queue";
import { newId } from "@/lib/base/secrets/random";

/**
 * A route is a queue of deliveries to one destination. Each Slack or webhook channel has its own. All mail shares this
 * one, because it all goes to the same mail server.
 */
export const MAIL_ROUTE = "mail";

export interface DeliveryTurn {
  route: string;
  /**
   * When a delayed task was scheduled to run. That time counts as reached even if this machine's clock is behind the
   * database's.
   */
  dueAt?: string;
}

/**
 * Sends a route's next due delivery. Queuing it too often is harmless. If one is lost, the `notification-sweep` job
 * queues another.
 */
export const deliverTask = declareTask<DeliveryTurn>("deliver-notification", 5);

export function queueTurnAt(tx: Tx, route: string, runAt: Date): Promise<void> {
  return deliverTask.enqueue(tx, { route, dueAt: runAt.toISOString() }, { runAt });
}

export type Destination = Pick<Delivery, "kind" | "route" | "recipient">;

export function toAddress(address: string): Destination {
  return { kind: "mail", route: MAIL_ROUTE, recipient: address };
}

export function toChannel(channel: Pick<Channel, "id" | "kind" | "name">): Destination {
  return { kind: channel.kind, route: channel.id, recipient: channel.name };
}

export async function queueDelivery(
  tx: Tx,
  delivery: Omit<Prisma.DeliveryCreateManyInput, "id">,
): Promise<Delivery> {
  const queued = await tx.delivery.create({ data: { id: newId("dlv"), ...delivery } });
  await deliverTask.enqueue(tx, { route: queued.route });
  return queued;
}

/** Taken before changing a route's deliveries or its channel, and never held while sending. */
export function lockRoute(tx: Tx, route: string): Promise<void> {
  return lockName(tx, `delivery route ${route}`);
}
