import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { changedFields, recordAudit } from "@/lib/features/audit/record-audit";
import { transaction, type Tx } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { deliverTask } from "../outbox";
import { channelFields, readEvents, requirePermittedUrl } from "./channel-fields";
import { sealUrl } from "./channel-secrets";
import { channelSettings, toChannelView, type ChannelView } from "./channel-view";
import { cancelWaiting } from "./disable-channel";
import { lockChannel } from "./load-channel";

const updateSchema = z.strictObject({ ...channelFields, enabled: z.boolean() }).partial();

async function retryWaitingNow(tx: Tx, route: string): Promise<void> {
  const now = new Date();
  await tx.delivery.updateMany({
    where: { route, status: "pending", nextAttemptAt: { gt: now } },
    data: { nextAttemptAt: now, holdsUntil: null },
  });
  await deliverTask.enqueue(tx, { route });
}

/** Changes only the fields given. A new URL revives a channel that was disabled for not working. */
export async function updateChannel(actor: Actor, id: string, input: unknown): Promise<ChannelView> {
  authorize(actor, "notifications.manage");
  const { name, url, events, enabled: wanted } = parseInput(updateSchema, input);
  if (url) await requirePermittedUrl(url);

  return transaction(async (tx) => {
    const before = await lockChannel(tx, actor, id);
    const enabled = wanted ?? (!before.disabledAt || Boolean(url && before.disabledReason));
    const after = await tx.channel.update({
      where: { id },
      data: {
        name,
        events: events && readEvents(before.kind, events),
        ...(url && { ...sealUrl(url), lastFailedAt: null, lastDeliveredAt: null }),
        ...(enabled
          ? { disabledAt: null, disabledReason: null }
          : { disabledAt: before.disabledAt ?? new Date() }),
      },
    });
    if (!enabled) await cancelWaiting(tx, id, "disabled");
    else if (url) await retryWaitingNow(tx, id);

    // The audit entry shows only a URL's host, which may be the same before and after, so it also records that the URL
    // changed.
    const changed = changedFields(channelSettings(before), {
      ...channelSettings(after),
      ...(url && { url_replaced: true }),
    });
    if (changed) {
      const onlySwitched = Object.keys(changed.after).join() === "enabled";
      const action = onlySwitched ? (enabled ? "channel.enabled" : "channel.disabled") : "channel.updated";
      await recordAudit(tx, actor, { action, targetId: id, targetName: after.name, ...changed });
    }
    return toChannelView(after);
  });
}
