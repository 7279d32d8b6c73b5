import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { ownerAddresses } from "../notify";
import { toChannelView, type ChannelView } from "./channel-view";

/** Everywhere this workspace's alerts go. */
export async function listChannels(actor: Actor): Promise<{ mail: string[]; channels: ChannelView[] }> {
  authorize(actor, "notifications.read");
  const { workspaceId } = actor;
  const [mail, channels] = await Promise.all([
    ownerAddresses(db(), workspaceId),
    db().channel.findMany({ where: { workspaceId }, orderBy: { createdAt: "asc" } }),
  ]);
  return { mail: mail.sort(), channels: channels.map(toChannelView) };
}
