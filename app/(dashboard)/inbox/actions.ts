"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { markAllRead, markRead } from "@/lib/features/notifications/inbox";

export async function markReadAction(
  workspaceId: string,
  id: string,
  read: boolean,
): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => markRead(actor, { id, read }));
}

export async function markAllReadAction(workspaceId: string, upTo: string): Promise<ActionResult<void>> {
  return runAction(workspaceId, (actor) => markAllRead(actor, { up_to: upTo }));
}
