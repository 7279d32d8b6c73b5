import { Webhook } from "standardwebhooks";
import type { Channel, Notification } from "@/lib/base/db/generated/client";
import { openUrl, signingSecrets } from "../channels/channel-secrets";
import { toNoticeView } from "../notice";
import type { Post } from "./post-json";

/** What an endpoint receives. It is the same on every attempt. */
export function webhookBody(notification: Notification): object {
  const {
    id,
    type,
    created_at: timestamp,
    mode,
    severity,
    title,
    body,
    url,
    links,
  } = toNoticeView(notification);
  const { workspaceId, data } = notification;
  return {
    id,
    type,
    timestamp,
    workspace_id: workspaceId,
    mode,
    severity,
    title,
    message: body,
    url,
    links,
    data,
  };
}

/** Signed as Standard Webhooks: the id stays the same across attempts, and the timestamp is fresh. */
export function webhookPost(channel: Channel, notification: Notification): Post {
  const body = JSON.stringify(webhookBody(notification));
  const now = new Date();
  const signatures = signingSecrets(channel, now).map((secret) =>
    new Webhook(secret).sign(notification.id, now, body),
  );
  return {
    url: openUrl(channel),
    body,
    headers: {
      "webhook-id": notification.id,
      "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
      "webhook-signature": signatures.join(" "),
      ...(notification.mode === "test" && { "x-hd-mode": "test" }),
    },
    verdicts: { 410: "gone" },
  };
}
