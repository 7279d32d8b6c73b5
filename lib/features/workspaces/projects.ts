import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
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

/** One page of the list holds them all. */
export const MAX_PROJECTS = 100;

export const projectSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    key_count: z.int().describe("Its keys that are not revoked."),
    created_at: z.iso.datetime(),
  })
  .meta({ id: "Project" });

export type ProjectView = z.output<typeof projectSchema>;

export const projectInput = z.strictObject({ name: lineOfText(80) });

function withKeyCount(actor: Actor): { _count: { select: { keys: { where: Prisma.ApiKeyWhereInput } } } } {
  return { _count: { select: { keys: { where: { ...visibleTo(actor), ...notRevoked() } } } } };
}

function toProjectView({ id, name, createdAt, _count }: Project & { _count: { keys: number } }): ProjectView {
  return { id, name, key_count: _count.keys, created_at: createdAt.toISOString() };
}

function projectsOf({ workspaceId }: Actor): { workspaceId: string; deletedAt: null } {
  return { workspaceId, deletedAt: null };
}

async function findProject(tx: Tx, actor: Actor, id: string): Promise<ProjectView> {
  const where = { id: readId(id, "project"), ...projectsOf(actor) };
  const project = await tx.project.findUnique({ where, include: withKeyCount(actor) });
  if (!project) throw notFound("project");
  return toProjectView(project);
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
  return toPage(projects, limit, toProjectView);
}

export async function getProject(actor: Actor, id: string): Promise<ProjectView> {
  authorize(actor, "projects.read");
  return findProject(db(), actor, id);
}

export async function createProject(actor: Actor, input: unknown): Promise<ProjectView> {
  authorize(actor, "projects.manage");
  const { name } = parseInput(projectInput, input);
  return teamTransaction(actor, "projects.manage", async (tx) => {
    const others = await tx.project.findMany({ where: projectsOf(actor) });
    if (others.length >= MAX_PROJECTS) {
      throw new AppError("conflict", `A workspace can have ${MAX_PROJECTS} projects.`);
    }
    refuseTakenName(others, name);
    const { id } = await tx.project.create({
      data: { id: newId("proj"), workspaceId: actor.workspaceId, name },
    });
    await recordAudit(tx, actor, {
      action: "project.created",
      targetId: id,
      targetName: name,
      after: { name },
    });
    return findProject(tx, actor, id);
  });
}

export async function renameProject(actor: Actor, projectId: string, input: unknown): Promise<ProjectView> {
  authorize(actor, "projects.manage");
  const { name } = parseInput(projectInput, input);
  return teamTransaction(actor, "projects.manage", async (tx) => {
    const project = await findProject(tx, actor, projectId);
    if (project.name === name) return project;
    refuseTakenName(
      await tx.project.findMany({ where: { ...projectsOf(actor), id: { not: project.id } } }),
      name,
    );
    await tx.project.update({ where: { id: project.id }, data: { name } });
    await recordAudit(tx, actor, {
      action: "project.updated",
      targetId: project.id,
      targetName: name,
      before: { name: project.name },
      after: { name },
    });
    return { ...project, name };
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
