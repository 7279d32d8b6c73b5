import type { UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, transaction } from "@/lib/base/db/client";
import { throttle } from "@/lib/base/db/throttle";
import { newId } from "@/lib/base/secrets/random";
import { loadChannel } from "../channels/load-channel";
import { TEST_EVENT } from "../events";
import { SETTINGS_PATH, toNoticeRow } from "../notice";
import { lockRoute, MAIL_ROUTE, toAddress, toChannel } from "../outbox";
import { attemptDelivery } from "./attempt-delivery";
import { loadDelivery, toDeliveryView, type DeliveryView } from "./delivery-log";
import { recordLastAttempt } from "./record-attempt";

const TESTS = { limit: 20, windowSeconds: 600, what: "test notifications" };

/**
 * Sends a test to a channel, or with `mail` to the person asking, and waits for the answer. It is tried once, never
 * disables a channel, and reaches a disabled one, so that a repair can be checked first.
 */
export async function sendTest(actor: UserActor, to: string): Promise<DeliveryView> {
  authorize(actor, "notifications.manage");
  const destination =
    to === MAIL_ROUTE ? toAddress(actor.email) : toChannel(await loadChannel(db(), actor, to));
  await throttle(actor.workspaceId, TESTS);

  const { workspaceId } = actor;
  const row = toNoticeRow({
    workspaceId,
    type: TEST_EVENT,
    severity: "info",
    title: "A test from Hypedata",
    body: `${actor.email} sent this test. Alerts about keys, credits and payments will arrive the same way.`,
    path: SETTINGS_PATH,
    action: "Open notification settings",
  });
  await db().notification.createMany({ data: row });
  const message = { id: newId("dlv"), workspaceId, notificationId: row.id, title: row.title, ...destination };
  const attempt = await attemptDelivery(message);
  return transaction(async (tx) => {
    await lockRoute(tx, message.route);
    const delivery = await tx.delivery.create({
      data: { ...message, attempts: 1, lastAttemptAt: new Date() },
    });
    await recordLastAttempt(tx, delivery, attempt);
    return toDeliveryView(await loadDelivery(tx, actor, delivery.id));
  });
}
