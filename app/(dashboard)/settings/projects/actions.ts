"use server";

import { readBudget } from "@/components/budgets/budget-form";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import {
  createProject,
  deleteProject,
  updateProject,
  type ProjectView,
} from "@/lib/features/workspaces/projects";

export async function createProjectAction(
  workspaceId: string,
  form: FormData,
): Promise<ActionResult<ProjectView>> {
  return runAction(workspaceId, (actor) => createProject(actor, { name: form.get("name") }));
}

export async function renameProjectAction(
  workspaceId: string,
  projectId: string,
  form: FormData,
): Promise<ActionResult<ProjectView>> {
  return runAction(workspaceId, (actor) => updateProject(actor, projectId, { name: form.get("name") }));
}

export async function setProjectBudgetAction(
  workspaceId: string,
  projectId: string,
  form: FormData,
): Promise<ActionResult<ProjectView>> {
  return runAction(workspaceId, (actor) => updateProject(actor, projectId, { budget: readBudget(form) }));
}

export async function deleteProjectAction(
  workspaceId: string,
  projectId: string,
): Promise<ActionResult<ProjectView>> {
  return runAction(workspaceId, (actor) => deleteProject(actor, projectId));
}
