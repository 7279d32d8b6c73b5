import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Delivery } from "@/lib/base/db/generated/client";
import { throttle } from "@/lib/base/db/throttle";
import { AppError } from "@/lib/base/errors/app-error";
import { ownerAddresses } from "../notify";
import { deliverTask, lockRoute, queueDelivery, toAddress, toChannel, type Destination } from "../outbox";
import { loadDelivery, toDeliveryView, type DeliveryView } from "./delivery-log";

const RESENDS = { limit: 100, windowSeconds: 600, what: "resent notifications" };

async function presentDestination(
  tx: Tx,
  actor: Actor,
  { kind, route, recipient }: Delivery,
): Promise<Destination> {
  if (kind === "mail") {
    if ((await ownerAddresses(tx, actor.workspaceId)).includes(recipient)) return toAddress(recipient);
    throw new AppError("conflict", `${recipient} is no longer an owner of this workspace.`);
  }
  const channel = await tx.channel.findFirst({ where: { id: route, workspaceId: actor.workspaceId } });
  if (!channel) throw new AppError("conflict", "This channel has been removed.");
  if (channel.disabledAt) throw new AppError("conflict", "This channel is disabled. Enable it, then resend.");
  return toChannel(channel);
}

async function retryNow(tx: Tx, { id, route }: Delivery): Promise<Delivery> {
  await deliverTask.enqueue(tx, { route });
  return tx.delivery.update({ where: { id }, data: { nextAttemptAt: new Date() } });
}

/** Queues the same event for the same destination. If a delivery of it is still waiting, that is tried now instead. */
export async function resendDelivery(actor: Actor, id: string): Promise<DeliveryView> {
  authorize(actor, "notifications.manage");
  const original = await loadDelivery(db(), actor, id);
  if (!toDeliveryView(original).can_resend) {
    throw new AppError("conflict", "Tests and invitations cannot be resent from the log. Send a new one.");
  }
  await throttle(actor.workspaceId, RESENDS);

  const { workspaceId, notificationId, notification, route, title, urgent } = original;
  return transaction(async (tx) => {
    await lockRoute(tx, route);
    const destination = await presentDestination(tx, actor, original);
    const sameAddress = original.kind === "mail" && { recipient: original.recipient };
    const waiting = await tx.delivery.findFirst({
      where: { workspaceId, notificationId, route, status: "pending", ...sameAddress },
    });
    const delivery = waiting
      ? await retryNow(tx, waiting)
      : await queueDelivery(tx, { ...destination, workspaceId, notificationId, title, urgent });
    await recordAudit(tx, actor, {
      action: "delivery.resent",
      targetId: original.id,
      targetName: destination.recipient,
      after: { event_id: notificationId },
    });
    return toDeliveryView({ ...delivery, notification });
  });
}
