import { systemActor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import type { Channel } from "@/lib/base/db/generated/client";
import { SETTINGS_PATH } from "../notice";
import { notify } from "../notify";

/** They stay in the log, where they can be resent. */
export async function cancelWaiting(tx: Tx, route: string, because: "disabled" | "removed"): Promise<void> {
  await tx.delivery.updateMany({
    where: { route, status: "pending" },
    data: { status: "cancelled", result: `Not sent: the channel was ${because}.`, holdsUntil: null },
  });
}

/** Stops sending to a channel and tells the owners, unless its URL has been replaced since the attempt began. */
export async function disableDeadChannel(tx: Tx, channel: Channel, reason: string): Promise<void> {
  const { id, workspaceId, kind, name, sealedUrl, urlHint } = channel;
  const { count } = await tx.channel.updateMany({
    where: { id, sealedUrl, disabledAt: null },
    data: { disabledAt: new Date(), disabledReason: reason },
  });
  if (count === 0) return;
  await cancelWaiting(tx, id, "disabled");
  await recordAudit(tx, systemActor(workspaceId, "notifications"), {
    action: "channel.disabled",
    targetId: id,
    targetName: name,
    before: { enabled: true },
    after: { enabled: false, reason },
  });
  await notify(tx, {
    workspaceId,
    type: "channel.disabled",
    severity: "warning",
    title: `The ${kind === "slack" ? "Slack channel" : "webhook"} “${name}” stopped working and was disabled`,
    body: "No more alerts are sent to it. Fix the endpoint or change its URL, then enable the channel. You can resend failed deliveries from the delivery log.",
    facts: [
      { label: "Address", value: urlHint },
      { label: "Why", value: reason },
    ],
    path: SETTINGS_PATH,
    action: "Open notification settings",
    data: { channel_id: id, kind, name, reason },
  });
}
