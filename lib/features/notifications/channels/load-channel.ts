import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Channel } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { lockRoute } from "../outbox";

/** Throws `not_found` for a channel of another workspace. The caller checks the permission. */
export async function loadChannel(tx: Tx, actor: Actor, id: string): Promise<Channel> {
  const channel =
    objectId.safeParse(id).success &&
    (await tx.channel.findFirst({ where: { id, workspaceId: actor.workspaceId } }));
  if (!channel) throw notFound("channel");
  return channel;
}

/** Like `loadChannel`, and other changes to the channel and its deliveries wait for this transaction. */
export async function lockChannel(tx: Tx, actor: Actor, id: string): Promise<Channel> {
  await lockRoute(tx, (await loadChannel(tx, actor, id)).id);
  return loadChannel(tx, actor, id);
}
