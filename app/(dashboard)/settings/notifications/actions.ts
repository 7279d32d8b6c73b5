"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import type { ChannelView, ChannelWithSecret } from "@/lib/features/notifications/channels/channel-view";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { removeChannel } from "@/lib/features/notifications/channels/remove-channel";
import { rotateChannelSecret } from "@/lib/features/notifications/channels/rotate-channel-secret";
import { updateChannel } from "@/lib/features/notifications/channels/update-channel";
import type { DeliveryView } from "@/lib/features/notifications/delivery/delivery-log";
import { resendDelivery } from "@/lib/features/notifications/delivery/resend-delivery";
import { sendTest } from "@/lib/features/notifications/delivery/send-test";

function readChannel(form: FormData): object {
  return { name: form.get("name"), url: form.get("url") || undefined, events: form.getAll("events") };
}

export async function createChannelAction(
  workspaceId: string,
  kind: ChannelView["kind"],
  form: FormData,
): Promise<ActionResult<ChannelWithSecret>> {
  return runAction(workspaceId, (actor) => createChannel(actor, { kind, ...readChannel(form) }));
}

export async function editChannelAction(
  workspaceId: string,
  id: string,
  form: FormData,
): Promise<ActionResult<ChannelView>> {
  return runAction(workspaceId, (actor) => updateChannel(actor, id, readChannel(form)));
}

export async function switchChannelAction(
  workspaceId: string,
  id: string,
  enabled: boolean,
): Promise<ActionResult<ChannelView>> {
  return runAction(workspaceId, (actor) => updateChannel(actor, id, { enabled }));
}

export async function rotateSecretAction(
  workspaceId: string,
  id: string,
  form: FormData,
): Promise<ActionResult<ChannelWithSecret>> {
  return runAction(workspaceId, (actor) =>
    rotateChannelSecret(actor, id, { keep_previous: form.has("keep_previous") }),
  );
}

export async function removeChannelAction(workspaceId: string, id: string): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => removeChannel(actor, id));
}

export async function sendTestAction(workspaceId: string, to: string): Promise<ActionResult<DeliveryView>> {
  return runAction(workspaceId, (actor) => sendTest(actor, to));
}

export async function resendAction(workspaceId: string, id: string): Promise<ActionResult<DeliveryView>> {
  return runAction(workspaceId, (actor) => resendDelivery(actor, id));
}
