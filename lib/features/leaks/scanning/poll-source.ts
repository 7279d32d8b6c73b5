import type { SourceName } from "@/lib/base/config/leaks";
import { db, transaction } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { SOURCES } from "../sources/all-sources";
import type { Batch } from "../sources/source";
import { NotReady, Throttled } from "../sources/source-errors";
import { countWaitingItems, requeueUnfinished } from "./item-queue";
import { whyOverBudget } from "./measure-source";
import { startReaders } from "./reader-jobs";
import { pollContext, reasonFor } from "./source-context";
import { storeItems } from "./store-items";

/** Past this the feed is left unread until the queue has caught up. The cursor keeps the place. */
const MAX_BACKLOG = 2_000_000;
/** A long poll does not keep what it has listed waiting until its end. */
const START_READERS_EVERY_MS = 30_000;
/** Within the cycle, so that polls of one source do not pile up. */
const DEADLINE_MS = 14 * 60_000;

export interface PollResult {
  source: SourceName;
  outcome: "ok" | "partial" | "behind" | "failing" | "not_configured";
  reason: string | null;
  queued: number;
}
type Ending = Pick<PollResult, "outcome" | "reason">;

/** Returns the number of new items, or null when another poll has moved the cursor since `revision`. */
function storeBatch(
  source: SourceName,
  revision: number,
  batch: Batch<unknown, unknown>,
): Promise<number | null> {
  return transaction(async (tx) => {
    const { count } = await tx.leakSourceState.updateMany({
      where: { source, revision },
      data: { cursor: batch.cursor as object, revision: revision + 1 },
    });
    return count === 0 ? null : storeItems(tx, source, batch.items);
  });
}

function endingOf(source: SourceName, error: unknown, signal: AbortSignal): Ending {
  if (signal.aborted)
    return { outcome: "behind", reason: "The last poll was cut short; the next goes on from there." };
  if (error instanceof Throttled || error instanceof NotReady)
    return { outcome: "behind", reason: error.message };
  log.error({ err: error, source }, "a leak source could not be polled");
  return { outcome: "failing", reason: reasonFor(error) };
}

/** Reads one source from its cursor and queues what is new. A failure of the source is recorded, not thrown. */
export async function pollSource(source: SourceName, shutdown: AbortSignal): Promise<PollResult> {
  await db().leakSourceState.createMany({ data: { source }, skipDuplicates: true });
  const state = await db().leakSourceState.findUniqueOrThrow({ where: { source } });
  await requeueUnfinished(source);
  const backlog = await countWaitingItems(source, MAX_BACKLOG);

  const deadline = AbortSignal.timeout(DEADLINE_MS);
  const context = pollContext(source, AbortSignal.any([shutdown, deadline]));
  let { revision } = state;
  let queued = 0;
  let overtaken = false;
  let readersDueAt = performance.now() + START_READERS_EVERY_MS;
  let ending: Ending = { outcome: "ok", reason: null };
  try {
    for await (const batch of SOURCES[source].poll(state.cursor, context)) {
      if (backlog + queued >= MAX_BACKLOG)
        throw new NotReady("Reading is on hold until the queue is shorter.");
      const added = await storeBatch(source, revision++, batch);
      overtaken = added === null;
      if (added === null) break;
      queued += added;
      if (performance.now() > readersDueAt) {
        await startReaders(source);
        readersDueAt = performance.now() + START_READERS_EVERY_MS;
      }
    }
    if (context.notes.incomplete) ending = { outcome: "partial", reason: context.notes.incomplete };
  } catch (error) {
    ending = endingOf(source, error, deadline.aborted ? deadline : shutdown);
  }

  const gapReason = context.notes.gap;
  const reachedEnd = ending.outcome === "ok" || ending.outcome === "partial";
  await db().leakSourceState.update({
    where: { source },
    data: {
      ...(gapReason && { gapAt: new Date(), gapReason }),
      // The poll that went ahead records how it ended.
      ...(!overtaken && { ...ending, succeededAt: reachedEnd ? new Date() : undefined }),
    },
  });
  const overBudget = reachedEnd ? await whyOverBudget(source) : null;
  await startReaders(source);
  if (overBudget) ending = { outcome: "behind", reason: overBudget };
  if (gapReason && ending.outcome === "ok") ending = { outcome: "partial", reason: gapReason };
  return { source, queued, ...ending };
}
