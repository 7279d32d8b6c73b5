import type { SourceName } from "@/lib/base/config/leaks";
import { workerSettings } from "@/lib/base/config/worker";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import { declareTask, type Task } from "@/lib/base/db/queue";
import { countWaitingItems, jobPriority } from "./item-queue";

/** A source's readers, over all processes, as a multiple of WORKER_CONCURRENCY. So two processes can share one source. */
const READERS_PER_WORKER = 2;

export interface Reader {
  /** Each poll starts a new round of readers, and those of earlier rounds end. So a killed reader is never missed. */
  round: number;
  /** It reads nothing, but starts the readers again after a wait for a request limit. */
  endsWait?: boolean;
}

/** A reader takes a source's waiting items, newest first. A backlog therefore costs rows, but no jobs. */
export function readerTask(source: SourceName): Task<Reader> {
  return declareTask(`leak-reader-${source}`);
}

export function queueReader(tx: Tx, source: SourceName, reader: Reader, runAt?: Date): Promise<void> {
  return readerTask(source).enqueue(tx, reader, { priority: jobPriority(source), runAt });
}

export async function currentRound(source: SourceName): Promise<number> {
  const state = await db().leakSourceState.findUnique({ where: { source }, select: { readerRound: true } });
  return state?.readerRound ?? 0;
}

/** Replaces the source's readers, if it has items waiting. */
export async function startReaders(source: SourceName): Promise<void> {
  const needed = await countWaitingItems(source, READERS_PER_WORKER * workerSettings().WORKER_CONCURRENCY);
  if (needed === 0) return;
  await transaction(async (tx) => {
    const { readerRound: round } = await tx.leakSourceState.update({
      where: { source },
      data: { readerRound: { increment: 1 }, waitingUntil: null },
    });
    for (let count = 0; count < needed; count++) await queueReader(tx, source, { round });
  });
}

/** Ends `reader`'s round, and has the next one begin at `until`. */
export async function pauseReaders(source: SourceName, { round }: Reader, until: Date): Promise<void> {
  await transaction(async (tx) => {
    const { count } = await tx.leakSourceState.updateMany({
      where: { source, readerRound: round },
      data: { readerRound: round + 1, waitingUntil: until },
    });
    if (count > 0) await queueReader(tx, source, { round: round + 1, endsWait: true }, until);
  });
}
