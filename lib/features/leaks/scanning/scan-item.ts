import { leakSettings, type SourceName } from "@/lib/base/config/leaks";
import { db, transaction } from "@/lib/base/db/client";
import type { LeakItem } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log/logger";
import { HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { SOURCES } from "../sources/all-sources";
import type { WorkItem } from "../sources/source";
import { hasStatus, NotReady, Throttled, Unreadable } from "../sources/source-errors";
import { scheduleItem } from "./item-queue";
import { currentRound, queueReader } from "./reader-jobs";
import { itemContext, reasonFor } from "./source-context";
import { openTarget, storeItems } from "./store-items";

/** An item that keeps ending its process is given up, so that it cannot stop the rest. */
const MAX_OPEN_TRIES = 5;
/** An item is given up only when it is this old and has also failed several times, so our own outage loses none. */
const PATIENCE_MS = { notReady: 2 * HOUR_MS, failing: 72 * HOUR_MS };
const MIN_FAILURES = 5;
const FIRST_WAIT_MS = 20_000;
const MAX_DEFERRAL_MS = 15 * MINUTE_MS;

export interface TakenItem extends Pick<LeakItem, "id" | "label" | "rank" | "failures" | "createdAt"> {
  source: SourceName;
  sealedTarget: string;
}

/** A source's reader makes the first try. Any later one is a job of the item's own. */
type Taker = "reader" | "own job";

interface Outcome {
  /** The caller must see to another try. */
  failure?: unknown;
  /** No item of this source can be fetched before then. */
  sourceWaitsUntil?: Date;
}

/** A new target means that the feed has listed the item again since it was taken, so it still needs a scan. */
function ifUnchanged({ id, sealedTarget }: TakenItem): { id: string; sealedTarget: string } {
  return { id, sealedTarget };
}

async function finish(item: TakenItem, partialReason: string | null): Promise<Outcome> {
  const { source, label } = item;
  if (partialReason) log.warn({ source, item: label, reason: partialReason }, "an item was not read in full");
  await db().leakItem.updateMany({
    where: ifUnchanged(item),
    data: {
      state: partialReason ? "partial" : "scanned",
      note: partialReason,
      sealedTarget: null,
      finishedAt: new Date(),
    },
  });
  return {};
}

async function putBack(item: TakenItem, data: Partial<LeakItem>, runAt?: Date): Promise<Outcome> {
  await transaction(async (tx) => {
    const { count } = await tx.leakItem.updateMany({
      where: ifUnchanged(item),
      data: { openTries: 0, ...data },
    });
    if (count > 0 && runAt) await scheduleItem(tx, item.source, item.id, runAt);
  });
  return {};
}

async function afterThrottling(
  item: TakenItem,
  { until, stopsSource }: Throttled,
  taker: Taker,
): Promise<Outcome> {
  if (stopsSource && taker === "reader") {
    await putBack(item, { taken: false });
    return { sourceWaitsUntil: until };
  }
  // The older the item, the later it asks again, so that the newest get the requests.
  const deferral = Math.min((Date.now() - item.createdAt.getTime()) / 10, MAX_DEFERRAL_MS);
  return putBack(item, {}, new Date(until.getTime() + Math.max(0, deferral)));
}

async function afterFailure(item: TakenItem, error: unknown): Promise<Outcome> {
  if (error instanceof Unreadable) return finish(item, error.message);
  if (hasStatus(error, 404, 410, 451)) return finish(item, "It was removed before it could be read.");

  const notReady = error instanceof NotReady;
  const failed = { failures: item.failures + 1, note: reasonFor(error) };
  const age = Date.now() - item.createdAt.getTime();
  if (failed.failures >= MIN_FAILURES && age > PATIENCE_MS[notReady ? "notReady" : "failing"]) {
    return finish(item, failed.note);
  }
  if (notReady) {
    const wait = Math.min(FIRST_WAIT_MS * 4 ** item.failures, HOUR_MS);
    return putBack(item, failed, new Date(Date.now() + wait));
  }
  await putBack(item, failed);
  return { failure: error };
}

export async function scanItem(item: TakenItem, shutdown: AbortSignal, taker: Taker): Promise<Outcome> {
  const { source } = item;
  const deadline = AbortSignal.timeout(leakSettings().LEAK_ITEM_SECONDS * 1000);
  const context = itemContext(source, AbortSignal.any([shutdown, deadline]));
  async function queue(items: WorkItem<unknown>[]): Promise<void> {
    const added = await storeItems(db(), source, items, item.rank);
    // A reader goes on to these by itself.
    if (added > 0 && taker !== "reader")
      await queueReader(db(), source, { round: await currentRound(source) });
  }
  try {
    await SOURCES[source].scan(openTarget(item.sealedTarget), { ...context, queue });
  } catch (error) {
    if (shutdown.aborted) return putBack(item, {}, new Date());
    // A download that stalls fails sooner and is tried again. What is merely slow would be as slow next time.
    if (deadline.aborted) return finish(item, "It took too long to scan.");
    return error instanceof Throttled ? afterThrottling(item, error, taker) : afterFailure(item, error);
  }
  return finish(item, context.partialReason());
}

/** Throws if the item fails again, so that the queue repeats it with backoff. */
export async function retryItem(id: string, shutdown: AbortSignal): Promise<void> {
  const row = await db().leakItem.findUnique({ where: { id } });
  if (!row?.sealedTarget) return;
  const item = { ...row, source: row.source as SourceName, sealedTarget: row.sealedTarget };
  if (row.openTries >= MAX_OPEN_TRIES) return void (await finish(item, "Scanning it never came to an end."));
  await db().leakItem.updateMany({
    where: ifUnchanged(item),
    data: { taken: true, openTries: { increment: 1 } },
  });
  const { failure } = await scanItem(item, shutdown, "own job");
  if (failure) throw failure;
}
