"use server";

import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { updateMonitorSettings, type MonitorSettings } from "@/lib/features/monitors/settings";

export async function saveMonitorsAction(
  workspaceId: string,
  input: unknown,
): Promise<ActionResult<MonitorSettings>> {
  return runAction(workspaceId, (actor) => updateMonitorSettings(actor, input));
}
