import type { Channel, ChannelKind } from "@/lib/base/db/generated/client";
import type { EventType } from "../events";
import { previousSecretSigns } from "./channel-secrets";

export interface ChannelView {
  id: string;
  kind: ChannelKind;
  name: string;
  url_hint: string;
  events: EventType[];
  /** `failing`: its last attempt failed. */
  status: "active" | "failing" | "disabled";
  /** Set when it was disabled for not working, and not by a person. */
  disabled_reason: string | null;
  previous_secret_ends_at: string | null;
  last_delivered_at: string | null;
  created_at: string;
}

export interface ChannelWithSecret extends ChannelView {
  /** Shown this once. Null for Slack, which takes no signature. */
  secret: string | null;
}

function statusOf({ disabledAt, lastFailedAt, lastDeliveredAt }: Channel): ChannelView["status"] {
  if (disabledAt) return "disabled";
  return lastFailedAt && (!lastDeliveredAt || lastFailedAt > lastDeliveredAt) ? "failing" : "active";
}

export function toChannelView(channel: Channel): ChannelView {
  const overlapEnd = previousSecretSigns(channel) ? channel.previousSecretEndsAt : null;
  return {
    id: channel.id,
    kind: channel.kind,
    name: channel.name,
    url_hint: channel.urlHint,
    events: channel.events as EventType[],
    status: statusOf(channel),
    disabled_reason: channel.disabledReason,
    previous_secret_ends_at: overlapEnd?.toISOString() ?? null,
    last_delivered_at: channel.lastDeliveredAt?.toISOString() ?? null,
    created_at: channel.createdAt.toISOString(),
  };
}

/** What the audit log may hold of a channel. */
export function channelSettings({
  kind,
  name,
  urlHint,
  events,
  disabledAt,
}: Channel): Record<string, unknown> {
  return { kind, name, url: urlHint, events, enabled: disabledAt === null };
}
