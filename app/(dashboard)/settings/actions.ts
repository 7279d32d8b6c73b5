"use server";

import { redirect } from "next/navigation";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { chooseWorkspace } from "@/lib/edges/dashboard/choose-workspace";
import { runAction } from "@/lib/edges/dashboard/run-action";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { leaveWorkspace } from "@/lib/features/workspaces/remove-member";
import { updateWorkspace, type WorkspaceView } from "@/lib/features/workspaces/workspace-settings";

async function moveOn(): Promise<never> {
  await chooseWorkspace(null);
  redirect("/workspaces");
}

export async function renameWorkspaceAction(
  workspaceId: string,
  form: FormData,
): Promise<ActionResult<WorkspaceView>> {
  return runAction(workspaceId, (actor) => updateWorkspace(actor, { name: form.get("name") }));
}

export async function setTimeZoneAction(
  workspaceId: string,
  form: FormData,
): Promise<ActionResult<WorkspaceView>> {
  return runAction(workspaceId, (actor) => updateWorkspace(actor, { time_zone: form.get("time_zone") }));
}

export async function leaveWorkspaceAction(workspaceId: string): Promise<ActionResult> {
  return runAction(workspaceId, (actor) => leaveWorkspace(actor).then(moveOn));
}

export async function deleteWorkspaceAction(workspaceId: string, form: FormData): Promise<ActionResult> {
  return runAction(workspaceId, (actor) =>
    deleteWorkspace(actor, { confirm_name: form.get("confirm_name") }).then(moveOn),
  );
}
