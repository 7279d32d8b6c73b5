import { afterAll, beforeAll } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db, transaction } from "@/lib/base/db/client";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { removeChannel } from "@/lib/features/notifications/channels/remove-channel";
import { rotateChannelSecret } from "@/lib/features/notifications/channels/rotate-channel-secret";
import { updateChannel } from "@/lib/features/notifications/channels/update-channel";
import { listDeliveries } from "@/lib/features/notifications/delivery/delivery-log";
import { resendDelivery } from "@/lib/features/notifications/delivery/resend-delivery";
import { sendTest } from "@/lib/features/notifications/delivery/send-test";
import { countUnread, listInbox, markAllRead, markRead } from "@/lib/features/notifications/inbox";
import { notify } from "@/lib/features/notifications/notify";
import { startReceiver } from "@/test/fakes/receiver";
import type { Operation } from "../operation";

let receiver;
beforeAll(async () => {
  receiver = await startReceiver();
  applySettings({ EGRESS_ALLOW: "127.0.0.1/32" });
});
afterAll(() => receiver.close());

const create = (actor) => createChannel(actor, { kind: "webhook", name: "Matrix", url: receiver.url });
const channel = async ({ owner }) => (await create(owner)).id;

/** Raises an alert and returns the newest row that it left in `table`. */
const alertRow =
  (table) =>
  async ({ id: workspaceId }) => {
    const notice = {
      workspaceId,
      type: "balance.low",
      severity: "info",
      title: "Low",
      body: "Low.",
      path: "/",
    } as const;
    await transaction((tx) => notify(tx, notice));
    return (await db()[table].findFirstOrThrow({ where: { workspaceId }, orderBy: { createdAt: "desc" } }))
      .id;
  };
const [notification, delivery] = [alertRow("notification"), alertRow("delivery")];

export const operations: Operation[] = [
  { name: "countUnread", needs: ["notifications.read"], run: countUnread },
  {
    name: "listInbox",
    needs: ["notifications.read"],
    target: notification,
    lists: true,
    run: (actor) => listInbox(actor),
  },
  {
    name: "markRead",
    needs: ["notifications.read"],
    target: notification,
    run: (actor, id) => markRead(actor, { id, read: true }),
  },
  {
    name: "markAllRead",
    needs: ["notifications.read"],
    run: (actor) => markAllRead(actor, { up_to: new Date().toISOString() }),
  },
  {
    name: "listChannels",
    needs: ["notifications.read"],
    target: channel,
    lists: true,
    run: (actor) => listChannels(actor),
  },
  { name: "createChannel", needs: ["notifications.manage"], run: create },
  {
    name: "updateChannel",
    needs: ["notifications.manage"],
    target: channel,
    run: (actor, id) => updateChannel(actor, id, { name: "Renamed" }),
  },
  { name: "rotateChannelSecret", needs: ["notifications.manage"], target: channel, run: rotateChannelSecret },
  { name: "removeChannel", needs: ["notifications.manage"], target: channel, run: removeChannel },
  { name: "sendTest", needs: ["notifications.manage"], target: channel, run: sendTest },
  {
    name: "listDeliveries",
    needs: ["notifications.manage"],
    target: delivery,
    lists: true,
    run: (actor) => listDeliveries(actor),
  },
  { name: "resendDelivery", needs: ["notifications.manage"], target: delivery, run: resendDelivery },
];
