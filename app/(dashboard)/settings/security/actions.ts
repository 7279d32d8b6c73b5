"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { updateSecurity, type WorkspaceView } from "@/lib/features/workspaces/workspace-settings";

export type SecuritySetting = "require_two_step" | "auto_revoke_leaks";

export async function setSecurityAction(
  workspaceId: string,
  setting: SecuritySetting,
  on: boolean,
): Promise<ActionResult<WorkspaceView>> {
  return runAction(workspaceId, (actor) => updateSecurity(actor, { [setting]: on }));
}
