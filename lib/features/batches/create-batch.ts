import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import type { Batch, BatchKind } from "@/lib/base/db/generated/client";
import { declareTask } from "@/lib/base/db/queue";
import { AppError } from "@/lib/base/errors/app-error";
import { readWallet } from "@/lib/features/ledger/wallet";
import { newId } from "@/lib/base/secrets/random";
import { readBatchInput } from "./batch-inputs";
import { toJobView, type JobView } from "./batch-view";
import { HOLD_MS, MAX_JOB_URLS, MAX_STREAM_URLS, MAX_UNFINISHED_JOBS } from "./limits";
import { requireRoomForNewStream } from "./stream-room";

/** From the headers of the request that creates a batch. Each of its URLs is logged under them. */
interface RequestLabels {
  tag?: string;
  userAgent?: string;
}

export const runJobTask = declareTask<{ batchId: string }>("run-scrape-job");

export async function createJob(
  actor: Actor,
  input: unknown,
  traceId: string,
  labels: RequestLabels = {},
): Promise<JobView> {
  authorize(actor, "jobs.create");
  return createBatch(actor, "job", input, { traceId, ...labels }, async (tx, batch) => {
    await requireRoomForJob(tx, batch);
    await runJobTask.enqueue(tx, { batchId: batch.id });
    await recordAudit(tx, actor, {
      action: "job.created",
      targetId: batch.id,
      mode: batch.mode,
      after: { total: batch.total },
    });
  });
}

/** Only stores the stream. Nothing is fetched until a reader is attached. */
export async function createStream(
  actor: Actor,
  input: unknown,
  traceId: string,
  labels: RequestLabels = {},
): Promise<JobView> {
  authorize(actor, "streams.open");
  return createBatch(actor, "stream", input, { traceId, ...labels }, requireRoomForNewStream);
}

async function createBatch(
  actor: Actor,
  kind: BatchKind,
  input: unknown,
  { traceId, ...labels }: RequestLabels & { traceId: string },
  alongside: (tx: Tx, batch: Batch) => Promise<void>,
): Promise<JobView> {
  if (actor.kind !== "key") throw new AppError("forbidden", "Streams and jobs are paid for by an API key.");
  const { workspaceId, mode, keyId, ip } = actor;
  const id = newId("job");
  const {
    rows,
    leastCost,
    tag = labels.tag,
    ...options
  } = await readBatchInput(id, mode, input, kind === "job" ? MAX_JOB_URLS : MAX_STREAM_URLS);
  const { balance } = await readWallet(db(), workspaceId);
  if (mode === "live" && leastCost > Math.max(balance, 0)) {
    throw new AppError(
      "workspace_balance",
      `The balance is ${balance}, too low for any of these URLs. Add credits.`,
      { balance },
    );
  }

  const start =
    kind === "job"
      ? ({ status: "queued", heldUntil: new Date() } as const)
      : ({ status: "running", heldUntil: new Date(Date.now() + HOLD_MS) } as const);
  return transaction(async (tx) => {
    const batch = await tx.batch.create({
      data: {
        id,
        workspaceId,
        mode,
        kind,
        keyId,
        ip,
        traceId,
        tag,
        userAgent: labels.userAgent,
        ...options,
        ...start,
      },
    });
    await tx.batchInputs.createMany({ data: rows.map((row) => ({ batchId: id, ...row })) });
    await alongside(tx, batch);
    return toJobView(batch);
  });
}

async function requireRoomForJob(tx: Tx, { workspaceId, mode }: Batch): Promise<void> {
  await lockName(tx, `jobs of ${workspaceId}`);
  if (
    (await tx.batch.count({ where: { workspaceId, mode, kind: "job", finishedAt: null } })) >
    MAX_UNFINISHED_JOBS
  ) {
    const message = `A workspace has at most ${MAX_UNFINISHED_JOBS} unfinished jobs. Wait for one, or cancel one.`;
    throw new AppError("rate_limited", message, { retry_after_s: 30 });
  }
}
