import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize, type Permission } from "@/lib/base/access/permissions";
import { changedFields, recordAudit, type AuditChange } from "@/lib/features/audit/record-audit";
import { db } from "@/lib/base/db/client";
import type { Prisma, Workspace } from "@/lib/base/db/generated/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { holdOwnReset } from "@/lib/features/keys/binding-limits";
import { workspaceName } from "./create-workspace";
import { teamTransaction } from "./team-transaction";
import { moveBudgetsToZone, timeZoneField } from "@/lib/features/budgets/time-zone";

export const workspaceSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    time_zone: z.string(),
    require_two_step: z.boolean(),
    auto_revoke_leaks: z.boolean(),
    created_at: z.iso.datetime(),
  })
  .meta({ id: "Workspace" });

export type WorkspaceView = z.output<typeof workspaceSchema>;

export const updateWorkspaceInput = z.strictObject({
  name: workspaceName.optional(),
  time_zone: timeZoneField.optional(),
});

const securityInput = z.strictObject({
  require_two_step: z.boolean().optional(),
  auto_revoke_leaks: z.boolean().optional(),
});

function toWorkspaceView(workspace: Workspace): WorkspaceView {
  return {
    id: workspace.id,
    name: workspace.name,
    time_zone: workspace.timeZone,
    require_two_step: workspace.requireTwoStep,
    auto_revoke_leaks: workspace.autoRevokeLeaks,
    created_at: workspace.createdAt.toISOString(),
  };
}

export async function getWorkspace(actor: Actor): Promise<WorkspaceView> {
  authorize(actor, "workspace.read");
  const workspace = await db().workspace.findUnique({ where: { id: actor.workspaceId, deletedAt: null } });
  if (!workspace) throw notFound("workspace");
  return toWorkspaceView(workspace);
}

function saveSettings(
  actor: Actor,
  permission: Permission,
  action: AuditChange["action"],
  data: Prisma.WorkspaceUpdateInput & { timeZone?: string },
): Promise<WorkspaceView> {
  return teamTransaction(actor, permission, async (tx) => {
    const where = { id: actor.workspaceId };
    const before = toWorkspaceView(await tx.workspace.findUniqueOrThrow({ where }));
    const after = await holdOwnReset(tx, actor, async () => {
      const timeZone = data.timeZone && (await moveBudgetsToZone(tx, actor.workspaceId, data.timeZone));
      return toWorkspaceView(await tx.workspace.update({ where, data: { ...data, timeZone } }));
    });
    const change = changedFields(before, after);
    if (change)
      await recordAudit(tx, actor, { action, targetId: after.id, targetName: after.name, ...change });
    return after;
  });
}

export async function updateWorkspace(actor: Actor, input: unknown): Promise<WorkspaceView> {
  authorize(actor, "workspace.update");
  const { name, time_zone: timeZone } = parseInput(updateWorkspaceInput, input);
  return saveSettings(actor, "workspace.update", "workspace.updated", { name, timeZone });
}

export async function updateSecurity(actor: Actor, input: unknown): Promise<WorkspaceView> {
  authorize(actor, "security.manage");
  const { require_two_step: requireTwoStep, auto_revoke_leaks: autoRevokeLeaks } = parseInput(
    securityInput,
    input,
  );
  if (requireTwoStep && actor.kind === "user") {
    const own = await db().twoStep.findUnique({ where: { userId: actor.userId } });
    if (!own?.confirmedAt)
      throw new AppError("conflict", "Turn on two-step sign-in for your own account first.");
  }
  return saveSettings(actor, "security.manage", "workspace.security_changed", {
    requireTwoStep,
    autoRevokeLeaks,
  });
}
