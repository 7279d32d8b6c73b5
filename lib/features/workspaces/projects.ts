import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { changedFields, recordAudit } from "@/lib/features/audit/record-audit";
import { db, type Tx } from "@/lib/base/db/client";
import type { Prisma, Project } from "@/lib/base/db/generated/client";
import { AppError, invalidFields, notFound } from "@/lib/base/errors/app-error";
import { lineOfText } from "@/lib/base/input/fields";
import { afterCursor, NEWEST_FIRST, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { notRevoked } from "@/lib/features/keys/key-status";
import { newId } from "@/lib/base/secrets/random";
import { pagingInput } from "./list-members";
import { readId } from "./read-id";
import { teamTransaction } from "./team-transaction";
import {
  budgetField,
  budgetSchema,
  budgetSetting,
  type BudgetView,
} from "@/lib/features/budgets/budget-view";
import { readProjectBudgets, refuseLooseningOwnProject } from "@/lib/features/budgets/project-budgets";
import { setProjectBudget } from "@/lib/features/budgets/set-budget";

/** One page of the list holds them all. */
export const MAX_PROJECTS = 100;

export const projectSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    key_count: z.int().describe("Its keys that are not revoked."),
    budget: budgetSchema.nullable().describe("For all its live keys together."),
    created_at: z.iso.datetime(),
  })
  .meta({ id: "Project" });

export type ProjectView = z.output<typeof projectSchema>;

export const projectInput = z.strictObject({ name: lineOfText(80), budget: budgetField });
export const updateProjectInput = projectInput.partial();

function withKeyCount(actor: Actor): { _count: { select: { keys: { where: Prisma.ApiKeyWhereInput } } } } {
  return { _count: { select: { keys: { where: { ...visibleTo(actor), ...notRevoked() } } } } };
}

function toProjectView(
  { id, name, createdAt, _count }: Project & { _count: { keys: number } },
  budgets: Map<string, BudgetView | null>,
): ProjectView {
  return {
    id,
    name,
    key_count: _count.keys,
    budget: budgets.get(id) ?? null,
    created_at: createdAt.toISOString(),
  };
}

function projectsOf({ workspaceId }: Actor): { workspaceId: string; deletedAt: null } {
  return { workspaceId, deletedAt: null };
}

async function findProject(tx: Tx, actor: Actor, id: string): Promise<ProjectView> {
  const where = { id: readId(id, "project"), ...projectsOf(actor) };
  const project = await tx.project.findUnique({ where, include: withKeyCount(actor) });
  if (!project) throw notFound("project");
  return toProjectView(project, await readProjectBudgets(tx, actor.workspaceId));
}

function refuseTakenName(others: Project[], name: string): void {
  const taken = others.some((other) => other.name.localeCompare(name, "en", { sensitivity: "accent" }) === 0);
  if (taken) throw invalidFields({ name: "Another project has this name." });
}

export async function listProjects(actor: Actor, input: unknown = {}): Promise<Page<ProjectView>> {
  authorize(actor, "projects.read");
  const { limit, cursor } = parseInput(pagingInput, input);
  const projects = await db().project.findMany({
    where: { ...projectsOf(actor), ...afterCursor(cursor) },
    include: withKeyCount(actor),
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  const budgets = await readProjectBudgets(db(), actor.workspaceId);
  return toPage(projects, limit, (project) => toProjectView(project, budgets));
}

export async function getProject(actor: Actor, id: string): Promise<ProjectView> {
  authorize(actor, "projects.read");
  return findProject(db(), actor, id);
}

export async function createProject(actor: Actor, input: unknown): Promise<ProjectView> {
  authorize(actor, "projects.manage");
  const { name, budget } = parseInput(projectInput, input);
  return teamTransaction(actor, "projects.manage", async (tx) => {
    const others = await tx.project.findMany({ where: projectsOf(actor) });
    if (others.length >= MAX_PROJECTS) {
      throw new AppError("conflict", `A workspace can have ${MAX_PROJECTS} projects.`);
    }
    refuseTakenName(others, name);
    const { id } = await tx.project.create({
      data: { id: newId("proj"), workspaceId: actor.workspaceId, name },
    });
    if (budget) await setProjectBudget(tx, { workspaceId: actor.workspaceId, projectId: id }, budget);
    await recordAudit(tx, actor, {
      action: "project.created",
      targetId: id,
      targetName: name,
      after: { name, ...(budget && { budget }) },
    });
    return findProject(tx, actor, id);
  });
}

export async function updateProject(actor: Actor, projectId: string, input: unknown): Promise<ProjectView> {
  authorize(actor, "projects.manage");
  const { name, budget } = parseInput(updateProjectInput, input);
  return teamTransaction(actor, "projects.manage", async (tx) => {
    const before = await findProject(tx, actor, projectId);
    const { id } = before;
    if (name !== undefined && name !== before.name) {
      refuseTakenName(await tx.project.findMany({ where: { ...projectsOf(actor), id: { not: id } } }), name);
      await tx.project.update({ where: { id }, data: { name } });
    }
    if (budget !== undefined) {
      await refuseLooseningOwnProject(tx, actor, before, budget);
      await setProjectBudget(tx, { workspaceId: actor.workspaceId, projectId: id }, budget);
    }
    const after = await findProject(tx, actor, id);
    const settings = (project: ProjectView): object => ({
      name: project.name,
      budget: budgetSetting(project.budget),
    });
    const change = changedFields(settings(before), settings(after));
    if (change)
      await recordAudit(tx, actor, {
        action: "project.updated",
        targetId: id,
        targetName: after.name,
        ...change,
      });
    return after;
  });
}

/** Only a project whose keys are all revoked or moved, and never the last. */
export async function deleteProject(actor: Actor, projectId: string): Promise<ProjectView> {
  authorize(actor, "projects.manage");
  const id = readId(projectId, "project");
  return teamTransaction(actor, "projects.manage", async (tx) => {
    // Waits for any key being put in the project, so that the count includes it.
    await tx.$executeRaw`SELECT FROM projects WHERE id = ${id} AND workspace_id = ${actor.workspaceId} FOR UPDATE`;
    const project = await findProject(tx, actor, id);
    if (project.key_count > 0) throw new AppError("conflict", "Move or revoke this project's keys first.");
    if ((await tx.project.count({ where: projectsOf(actor) })) === 1) {
      throw new AppError("conflict", "A workspace needs at least one project.");
    }
    await tx.project.update({ where: { id }, data: { deletedAt: new Date() } });
    const { name } = project;
    await recordAudit(tx, actor, {
      action: "project.deleted",
      targetId: id,
      targetName: name,
      before: { name },
    });
    return project;
  });
}
