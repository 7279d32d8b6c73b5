import { OPEN_STREAMS } from "@/lib/base/config/pricing";
import { lockName, type Tx } from "@/lib/base/db/client";
import type { Batch } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { readWallet } from "@/lib/features/ledger/wallet";
import { MAX_PAUSED_STREAMS } from "./limits";

/** Holds the plan's limit across processes. Call it in the transaction that opens or resumes `stream`. */
export async function requireRoomForStream(tx: Tx, { id, workspaceId, mode }: Batch): Promise<void> {
  const { plan } = await readWallet(tx, workspaceId);
  const limit = OPEN_STREAMS[plan];
  if (limit === null) return;
  await lockName(tx, `streams of ${workspaceId}`);
  const others = await tx.batch.count({
    where: {
      workspaceId,
      mode,
      kind: "stream",
      finishedAt: null,
      heldUntil: { gt: new Date() },
      id: { not: id },
    },
  });
  if (others < limit) return;
  throw new AppError(
    "rate_limited",
    `The ${plan} plan allows ${limit} open streams. Close one, or upgrade.`,
    { retry_after_s: 5 },
  );
}

/** A dropped stream frees its place among the open ones, so without this they could pile up. */
export async function requireRoomForNewStream(tx: Tx, stream: Batch): Promise<void> {
  await requireRoomForStream(tx, stream);
  const { workspaceId, mode } = stream;
  const paused = await tx.batch.count({
    where: { workspaceId, mode, kind: "stream", finishedAt: null, heldUntil: { lte: new Date() } },
  });
  if (paused < MAX_PAUSED_STREAMS) return;
  const message = `A workspace has at most ${MAX_PAUSED_STREAMS} dropped streams waiting. Resume or cancel some.`;
  throw new AppError("rate_limited", message, { retry_after_s: 60 });
}
