import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { lockName, transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { newId } from "@/lib/base/secrets/random";
import { eventsFor } from "../events";
import { channelFields, readEvents, requirePermittedUrl } from "./channel-fields";
import { newSigningSecret, sealUrl } from "./channel-secrets";
import { channelSettings, toChannelView, type ChannelWithSecret } from "./channel-view";

const MAX_CHANNELS = 10;

const createSchema = z
  .strictObject({ kind: oneOf(["slack", "webhook"]), ...channelFields })
  .partial({ events: true });

/** Without `events`, the channel takes every event that its kind can. */
export async function createChannel(actor: Actor, input: unknown): Promise<ChannelWithSecret> {
  authorize(actor, "notifications.manage");
  const { kind, name, url, events: chosen = eventsFor(kind) } = parseInput(createSchema, input);
  const events = readEvents(kind, chosen);
  await requirePermittedUrl(url);
  const { secret = null, sealedSecret = null } = kind === "webhook" ? newSigningSecret() : {};

  const { workspaceId } = actor;
  return transaction(async (tx) => {
    await lockName(tx, `channels of ${workspaceId}`);
    if ((await tx.channel.count({ where: { workspaceId } })) >= MAX_CHANNELS) {
      throw new AppError("conflict", `A workspace has at most ${MAX_CHANNELS} channels. Remove one first.`);
    }
    const channel = await tx.channel.create({
      data: { id: newId("chn"), workspaceId, kind, name, events, sealedSecret, ...sealUrl(url) },
    });
    await recordAudit(tx, actor, {
      action: "channel.created",
      targetId: channel.id,
      targetName: name,
      after: channelSettings(channel),
    });
    return { ...toChannelView(channel), secret };
  });
}
