"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { countUnread } from "@/lib/features/notifications/inbox";

export async function countUnreadAction(workspaceId: string): Promise<ActionResult<number>> {
  return runAction(workspaceId, (actor) => countUnread(actor), { revalidate: false });
}
