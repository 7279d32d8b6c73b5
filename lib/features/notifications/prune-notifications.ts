import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";

export const INBOX_DAYS = 90;
export const DELIVERY_LOG_DAYS = 30;

const BATCH_SIZE = 5000;

async function inBatches(deleteSome: () => Promise<{ count: number }>): Promise<number> {
  let total = 0;
  for (let count = BATCH_SIZE; count === BATCH_SIZE; total += count) ({ count } = await deleteSome());
  return total;
}

/** Deletes old notifications and deliveries, expired signing secrets, and the channels of deleted workspaces. */
export async function pruneNotifications(
  now = new Date(),
): Promise<{ notifications: number; deliveries: number }> {
  const olderThan = (days: number): { where: { createdAt: { lt: Date } }; limit: number } => ({
    where: { createdAt: { lt: new Date(now.getTime() - days * DAY_MS) } },
    limit: BATCH_SIZE,
  });
  const deliveries = await inBatches(() => db().delivery.deleteMany(olderThan(DELIVERY_LOG_DAYS)));
  const notifications = await inBatches(() => db().notification.deleteMany(olderThan(INBOX_DAYS)));
  await db().channel.updateMany({
    where: { previousSecretEndsAt: { lte: now } },
    data: { sealedPreviousSecret: null, previousSecretEndsAt: null },
  });
  await db().$executeRaw`
    DELETE FROM channels USING workspaces
    WHERE workspaces.id = channels.workspace_id AND workspaces.deleted_at IS NOT NULL`;
  return { notifications, deliveries };
}
