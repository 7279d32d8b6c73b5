import type { Tx } from "@/lib/base/db/client";
import { EVENTS } from "./events";
import { toNoticeRow, type Notice } from "./notice";
import { queueDelivery, toAddress, toChannel, type Destination } from "./outbox";

export async function ownerAddresses(tx: Tx, workspaceId: string): Promise<string[]> {
  const owners = await tx.user.findMany({
    where: { memberships: { some: { workspaceId, role: "owner", workspace: { deletedAt: null } } } },
    select: { email: true },
  });
  return owners.map((owner) => owner.email);
}

async function destinationsOf(tx: Tx, { workspaceId, type }: Notice): Promise<Destination[]> {
  const addresses = EVENTS[type].outlets.includes("mail") ? await ownerAddresses(tx, workspaceId) : [];
  const channels = await tx.channel.findMany({
    where: { workspaceId, disabledAt: null, events: { has: type } },
    select: { id: true, kind: true, name: true },
  });
  return [...addresses.map(toAddress), ...channels.map(toChannel)];
}

/**
 * Writes the inbox entry and queues a delivery to each owner and each subscribed channel, in the transaction of the
 * change it reports. False when `dedupeKey` shows that it has been said already.
 */
export async function notify(tx: Tx, notice: Notice): Promise<boolean> {
  const destinations = await destinationsOf(tx, notice);
  const worthKeeping = destinations.length > 0 || EVENTS[notice.type].outlets.includes("inbox");
  if (!worthKeeping && !notice.dedupeKey) return true;

  const row = toNoticeRow(notice);
  // A second transaction with the same key waits here for the first, and then inserts nothing.
  const { count } = await tx.notification.createMany({ data: row, skipDuplicates: true });
  if (count === 0) return false;
  const { id: notificationId, workspaceId, title } = row;
  const isSecurity = notice.severity === "critical" || EVENTS[notice.type].security === true;
  for (const destination of destinations) {
    // A webhook or Slack channel gets its events in the order in which they happened.
    const urgent = isSecurity && destination.kind === "mail";
    await queueDelivery(tx, { ...destination, workspaceId, notificationId, title, urgent });
  }
  return true;
}
