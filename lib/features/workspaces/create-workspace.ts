import { DateTime } from "luxon";
import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { pricing, type PlanName } from "@/lib/base/config/pricing";
import { lockName, transaction, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { claimFreeMailbox, keepsFreeCredits } from "@/lib/features/ledger/free-mailbox";
import { startPlanPeriod } from "@/lib/features/ledger/plan-period";
import { newId } from "@/lib/base/secrets/random";
import { lockPerson } from "./lock-person";

const MAX_OWNED_WORKSPACES = 50;

export const workspaceName = lineOfText(80);

export interface NewWorkspace {
  name: string;
  ownerId: string;
  plan: PlanName;
}

/** Writes the actor's workspace, with its owner, first project and empty wallet. */
export async function insertWorkspace(
  tx: Tx,
  actor: Actor,
  { name, ownerId, plan }: NewWorkspace,
): Promise<void> {
  await tx.workspace.create({
    data: {
      id: actor.workspaceId,
      name,
      memberships: { create: { id: newId("mem"), userId: ownerId, role: "owner" } },
      projects: { create: { id: newId("proj"), name: "Default" } },
      wallet: { create: { plan } },
    },
    select: { id: true },
  });
  await recordAudit(tx, actor, {
    action: "workspace.created",
    targetId: actor.workspaceId,
    targetName: name,
    after: { name, plan },
  });
}

export async function grantFirstPeriod(tx: Tx, workspaceId: string, plan: PlanName): Promise<void> {
  const credits = pricing().plans[plan].monthly_credits;
  if (credits === 0) return;
  const endsAt = DateTime.utc().plus({ months: 1 }).toJSDate();
  const description = `Monthly credits of the ${plan} plan`;
  await startPlanPeriod(tx, { workspaceId, credits, endsAt, description, reference: "first-period" });
}

/**
 * Free credits go to one workspace per mailbox. When that one was deleted the new one takes its place, but waits for
 * the running month to end, so deleting and creating mints nothing.
 */
export async function takeFreeAllowance(tx: Tx, workspaceId: string, userId: string): Promise<void> {
  await lockName(tx, `workspaces of ${userId}`);
  const holder = await claimFreeMailbox(tx, workspaceId, userId);
  if (holder && keepsFreeCredits(holder)) return;
  if (holder)
    await tx.wallet.update({ where: { workspaceId: holder.workspaceId }, data: { freeUserId: null } });
  const periodEndsAt = holder?.periodEndsAt ?? null;
  await tx.wallet.update({ where: { workspaceId }, data: { freeUserId: userId, periodEndsAt } });
  if (!periodEndsAt || periodEndsAt <= new Date()) await grantFirstPeriod(tx, workspaceId, "free");
}

export interface Founder {
  userId: string;
  email: string;
  ip: string | null;
}

/** A signed-in person's new workspace, on the free plan. */
export async function createWorkspace(founder: Founder, input: { name: string }): Promise<{ id: string }> {
  const { name } = parseInput(z.strictObject({ name: workspaceName }), input);
  const actor: Actor = { kind: "user", workspaceId: newId("ws"), role: "owner", ...founder };
  return transaction(async (tx) => {
    await lockPerson(tx, founder.userId);
    if (
      (await tx.membership.count({ where: { userId: founder.userId, role: "owner" } })) >=
      MAX_OWNED_WORKSPACES
    ) {
      throw new AppError("conflict", `One person can own at most ${MAX_OWNED_WORKSPACES} workspaces.`);
    }
    await insertWorkspace(tx, actor, { name, ownerId: founder.userId, plan: "free" });
    await takeFreeAllowance(tx, actor.workspaceId, founder.userId);
    return { id: actor.workspaceId };
  });
}
