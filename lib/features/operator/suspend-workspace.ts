import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { lockName, transaction, type Tx } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { finishBatch } from "@/lib/features/batches/finish-batch";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { notify } from "@/lib/features/notifications/notify";
import { operatorIn, type Operator } from "./operator";

const reasonField = lineOfText(500);

const WHILE_SUSPENDED =
  "Every request with its API keys is refused, and its streams and jobs have been stopped. You were not charged for URLs that had no result yet.\n\n" +
  "You can still sign in, export your data, pay or cancel your plan, and revoke keys. Leaked keys are still handled.";

export interface SuspensionChange {
  workspace_id: string;
  suspended: boolean;
  /** False when the workspace was already in that state, so that nothing was written or sent. */
  changed: boolean;
}

/** Suspending and resuming one workspace happen one at a time. A deleted workspace counts: it can be the abuser's. */
async function lockSuspension(tx: Tx, { workspaceId }: Actor): Promise<{ name: string; suspended: boolean }> {
  await lockName(tx, `suspension of ${workspaceId}`);
  const wallet = await tx.wallet.findUnique({ where: { workspaceId }, include: { workspace: true } });
  if (!wallet) throw notFound("workspace");
  return { name: wallet.workspace.name, suspended: wallet.suspendedAt !== null };
}

/** Admission reads the flag under the same lock, so every request after the commit sees it, in every process. */
async function setSuspendedAt(tx: Tx, { workspaceId }: Actor, suspendedAt: Date | null): Promise<void> {
  await lockWallet(tx, workspaceId);
  await tx.wallet.update({ where: { workspaceId }, data: { suspendedAt } });
}

/**
 * Ends running, queued and paused work alike. The process that runs one notices within a second, and refunds the URLs
 * in flight. One that starts while this commits is stopped by admission at its first URL.
 */
async function stopStreamsAndJobs(tx: Tx, { workspaceId }: Actor): Promise<number> {
  const open = await tx.batch.findMany({
    where: { workspaceId, finishedAt: null },
    select: { id: true },
    orderBy: { id: "asc" },
  });
  for (const { id } of open)
    await finishBatch(tx, { id }, { status: "stopped", stopReason: "workspace_suspended" });
  return open.length;
}

/** Refuses the workspace's keys from their next request on. Its members are shown the reason. */
export async function suspendWorkspace(
  operator: Operator,
  workspaceId: string,
  input: unknown,
): Promise<SuspensionChange> {
  const actor = operatorIn(operator, workspaceId);
  const { reason } = parseInput(z.strictObject({ reason: reasonField }), input);
  const changed = await transaction(async (tx) => {
    const { name, suspended } = await lockSuspension(tx, actor);
    if (suspended) return false;
    // Storing a result locks its stream and then the wallet. Taking them in the other order here could deadlock.
    const stopped = await stopStreamsAndJobs(tx, actor);
    await recordAudit(tx, actor, {
      action: "workspace.suspended",
      targetId: actor.workspaceId,
      targetName: name,
      after: { reason, streams_and_jobs_stopped: stopped },
    });
    await notify(tx, {
      workspaceId: actor.workspaceId,
      type: "workspace.suspended",
      severity: "critical",
      title: `The workspace ${name} is suspended`,
      body: WHILE_SUSPENDED,
      facts: [{ label: "Reason", value: reason }],
      path: "/",
      data: { reason },
    });
    await setSuspendedAt(tx, actor, new Date());
    return true;
  });
  return { workspace_id: actor.workspaceId, suspended: true, changed };
}

export async function resumeWorkspace(
  operator: Operator,
  workspaceId: string,
  input: unknown = {},
): Promise<SuspensionChange> {
  const actor = operatorIn(operator, workspaceId);
  const { reason } = parseInput(z.strictObject({ reason: reasonField.optional() }), input);
  const changed = await transaction(async (tx) => {
    const { name, suspended } = await lockSuspension(tx, actor);
    if (!suspended) return false;
    await recordAudit(tx, actor, {
      action: "workspace.resumed",
      targetId: actor.workspaceId,
      targetName: name,
      after: reason ? { reason } : undefined,
    });
    await notify(tx, {
      workspaceId: actor.workspaceId,
      type: "workspace.resumed",
      severity: "info",
      title: `The workspace ${name} is no longer suspended`,
      body: "Its API keys work again. Streams and jobs that were stopped do not restart: send their remaining URLs again.",
      facts: reason ? [{ label: "Reason", value: reason }] : [],
      path: "/",
      data: { reason: reason ?? null },
    });
    await setSuspendedAt(tx, actor, null);
    return true;
  });
  return { workspace_id: actor.workspaceId, suspended: false, changed };
}
