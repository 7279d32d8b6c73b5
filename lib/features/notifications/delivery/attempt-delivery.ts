import { db } from "@/lib/base/db/client";
import type { Channel, Delivery } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log/logger";
import { UnsealError } from "@/lib/base/secrets/seal";
import { openUrl } from "../channels/channel-secrets";
import { TEST_EVENT } from "../events";
import { toNoticeView } from "../notice";
import { ownerAddresses } from "../notify";
import type { Destination } from "../outbox";
import { openQueuedMail } from "../queue-mail";
import { deliverMail, noticeMail } from "./deliver-mail";
import type { Outcome } from "./outcome";
import { postJson } from "./post-json";
import { slackPost } from "./slack-post";
import { webhookPost } from "./webhook-post";

export interface Attempt extends Outcome {
  /** The channel as it was when the attempt began. */
  channel: Channel | null;
  durationMs: number;
}

type Message = Destination & Pick<Delivery, "id"> & Partial<Pick<Delivery, "notificationId" | "sealedMail">>;

function cancelled(because: string): Outcome {
  return { verdict: "cancelled", result: `Not sent: ${because}.` };
}

/**
 * Checks again that the recipient should get this. A retry can come days after the event, when they are no longer an
 * owner.
 */
async function send(delivery: Message, channel: Channel | null, stop?: AbortSignal): Promise<Outcome> {
  const { id, sealedMail, notificationId, recipient } = delivery;
  if (sealedMail) return deliverMail(openQueuedMail(sealedMail), id);

  const notification = await db().notification.findUnique({ where: { id: notificationId ?? "" } });
  const workspace =
    notification &&
    (await db().workspace.findUnique({ where: { id: notification.workspaceId, deletedAt: null } }));
  if (!notification || !workspace) return cancelled("the workspace was deleted");
  const notice = toNoticeView(notification);

  if (delivery.kind === "mail") {
    const owners = await ownerAddresses(db(), workspace.id);
    if (!owners.includes(recipient)) return cancelled("this person is no longer an owner");
    return deliverMail(noticeMail(recipient, notice, workspace.name), id);
  }
  if (!channel) return cancelled("the channel was removed");
  if (channel.disabledAt && notice.type !== TEST_EVENT) return cancelled("the channel was disabled");
  const post =
    channel.kind === "slack"
      ? slackPost(openUrl(channel), notice, workspace.name)
      : webhookPost(channel, notification);
  return postJson(post, stop);
}

/** Sends once and says how it went. It records nothing. */
export async function attemptDelivery(delivery: Message, stop?: AbortSignal): Promise<Attempt> {
  const channel =
    delivery.kind === "mail" ? null : await db().channel.findUnique({ where: { id: delivery.route } });
  const started = performance.now();
  const outcome = await send(delivery, channel, stop).catch((error: unknown): Outcome => {
    log.error({ err: error, delivery_id: delivery.id }, "delivery could not be prepared");
    const result =
      error instanceof UnsealError
        ? "A stored secret could not be decrypted."
        : "Something went wrong on our side.";
    return { verdict: "retry", result };
  });
  return { ...outcome, channel, durationMs: Math.round(performance.now() - started) };
}
