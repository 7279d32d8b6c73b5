import type { SourceName } from "@/lib/base/config/leaks";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import { declareTask, type Task } from "@/lib/base/db/queue";
import { countWaitingItems, jobPriority } from "./item-queue";

/** Of one source at once, over all processes. Each process runs as many as its WORKER_CONCURRENCY allows. */
const MAX_READERS = 16;

export interface Reader {
  /** Each poll starts a new round of readers, and those of earlier rounds end. So a killed reader is never missed. */
  round: number;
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
  const needed = await countWaitingItems(source, MAX_READERS);
  if (needed === 0) return;
  await transaction(async (tx) => {
    const { readerRound: round } = await tx.leakSourceState.update({
      where: { source },
      data: { readerRound: { increment: 1 }, waitingUntil: null },
    });
    for (let count = 0; count < needed; count++) await queueReader(tx, source, { round });
  });
}
