"use server";

import { redirect } from "next/navigation";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { chooseWorkspace } from "@/lib/edges/dashboard/choose-workspace";
import { runPersonalAction } from "@/lib/edges/dashboard/run-action";
import { createWorkspace } from "@/lib/features/workspaces/create-workspace";

export async function createWorkspaceAction(form: FormData): Promise<ActionResult> {
  return runPersonalAction(async ({ id: userId, email, ip }) => {
    const { id } = await createWorkspace({ userId, email, ip }, { name: String(form.get("name") ?? "") });
    await chooseWorkspace(id);
    redirect("/");
  });
}
