import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { channelSettings } from "./channel-view";
import { cancelWaiting } from "./disable-channel";
import { lockChannel } from "./load-channel";

/** Erases the URL and the secret. The channel's past deliveries stay in the log. */
export async function removeChannel(actor: Actor, id: string): Promise<void> {
  authorize(actor, "notifications.manage");
  await transaction(async (tx) => {
    const channel = await lockChannel(tx, actor, id);
    await tx.channel.delete({ where: { id } });
    await cancelWaiting(tx, id, "removed");
    await recordAudit(tx, actor, {
      action: "channel.removed",
      targetId: id,
      targetName: channel.name,
      before: channelSettings(channel),
    });
  });
}
