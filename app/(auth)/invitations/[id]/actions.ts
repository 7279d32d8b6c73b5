"use server";

import { redirect } from "next/navigation";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { chooseWorkspace } from "@/lib/edges/dashboard/choose-workspace";
import { runPersonalAction } from "@/lib/edges/dashboard/run-action";
import { acceptInvitation, declineInvitation } from "@/lib/features/workspaces/answer-invitation";

export async function acceptInvitationAction(invitationId: string): Promise<ActionResult> {
  return runPersonalAction(async (person) => {
    await chooseWorkspace((await acceptInvitation(person, invitationId)).workspace_id);
    redirect("/");
  });
}

export async function declineInvitationAction(invitationId: string): Promise<ActionResult> {
  return runPersonalAction(async (person) => {
    await declineInvitation(person, invitationId);
    redirect("/workspaces");
  });
}
