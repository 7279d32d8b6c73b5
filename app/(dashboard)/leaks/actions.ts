"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { resolveLeak, revokeLeakedKey } from "@/lib/features/leaks/incidents/handle-leak";
import type { LeakView } from "@/lib/features/leaks/incidents/leak-view";

export async function revokeLeakedKeyAction(
  workspaceId: string,
  id: string,
): Promise<ActionResult<LeakView>> {
  return runAction(workspaceId, (actor) => revokeLeakedKey(actor, id));
}

export async function resolveLeakAction(workspaceId: string, id: string): Promise<ActionResult<LeakView>> {
  return runAction(workspaceId, (actor) => resolveLeak(actor, id));
}
