"use server";

import type { JobView } from "@/lib/features/batches/batch-view";
import { cancelJob } from "@/lib/features/batches/manage-jobs";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";

export async function cancelJobAction(workspaceId: string, id: string): Promise<ActionResult<JobView>> {
  return runAction(workspaceId, (actor) => cancelJob(actor, id));
}
