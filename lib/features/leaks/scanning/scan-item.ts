import { leakSettings, type SourceName } from "@/lib/base/config/leaks";
import { db, transaction } from "@/lib/base/db/client";
import type { LeakItem } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log/logger";
import { HOUR_MS } from "@/lib/base/time/durations";
import { SOURCES } from "../sources/all-sources";
import { hasStatus, NotReady, Throttled, Unreadable } from "../sources/source-errors";
import { openTarget, queueItems, scheduleItem } from "./item-queue";
import { publicReason, sourceContext } from "./source-context";

/** An item that keeps ending its process is given up, so that it cannot stop the rest. */
const MAX_OPEN_TRIES = 5;
/** An item is given up only when it is this old and has also failed several times, so our own outage loses none. */
const PATIENCE_MS = { notReady: 2 * HOUR_MS, failing: 72 * HOUR_MS };
const MIN_FAILURES = 5;
const FIRST_WAIT_MS = 20_000;

async function finish({ id, source, label }: LeakItem, partialReason: string | null): Promise<void> {
  if (partialReason) log.warn({ source, item: label, reason: partialReason }, "an item was not read in full");
  await db().leakItem.updateMany({
    where: { id, state: "pending" },
    data: {
      state: partialReason ? "partial" : "scanned",
      note: partialReason,
      sealedTarget: null,
      finishedAt: new Date(),
    },
  });
}

async function putBack(item: LeakItem, data: Partial<LeakItem>, runAt?: Date): Promise<void> {
  await transaction(async (tx) => {
    const { count } = await tx.leakItem.updateMany({ where: { id: item.id, state: "pending" }, data });
    if (count > 0 && runAt) await scheduleItem(tx, item.source as SourceName, item.id, runAt);
  });
}

async function afterFailure(item: LeakItem, error: unknown): Promise<void> {
  if (error instanceof Throttled) return putBack(item, { openTries: 0 }, error.until);
  if (error instanceof Unreadable) return finish(item, error.message);
  if (hasStatus(error, 404, 410, 451)) return finish(item, "It was removed before it could be read.");

  const notReady = error instanceof NotReady;
  const failure = { openTries: 0, failures: item.failures + 1, note: publicReason(error) };
  const age = Date.now() - item.createdAt.getTime();
  if (failure.failures >= MIN_FAILURES && age > PATIENCE_MS[notReady ? "notReady" : "failing"]) {
    return finish(item, failure.note);
  }
  if (notReady) {
    return putBack(
      item,
      failure,
      new Date(Date.now() + Math.min(FIRST_WAIT_MS * 2 ** item.failures, HOUR_MS)),
    );
  }
  await putBack(item, failure);
  // The queue tries it again, with backoff.
  throw error;
}

export async function scanItem(id: string, shutdown: AbortSignal): Promise<void> {
  const item = await db().leakItem.findUnique({ where: { id } });
  if (!item?.sealedTarget) return;
  const name = item.source as SourceName;

  if (item.openTries >= MAX_OPEN_TRIES) return finish(item, "Scanning it never came to an end.");
  await db().leakItem.update({ where: { id }, data: { openTries: { increment: 1 } } });

  const deadline = AbortSignal.timeout(leakSettings().LEAK_ITEM_SECONDS * 1000);
  const context = sourceContext(name, AbortSignal.any([shutdown, deadline]));
  try {
    await SOURCES[name].scan(openTarget(item.sealedTarget), {
      ...context,
      async queue(items) {
        if (items.length > 0) await transaction((tx) => queueItems(tx, name, items));
      },
    });
  } catch (error) {
    if (shutdown.aborted) return putBack(item, { openTries: item.openTries }, new Date());
    // A download that stalls fails sooner and is tried again. What is merely slow would be as slow next time.
    if (deadline.aborted) return finish(item, "It took too long to scan.");
    return afterFailure(item, error);
  }
  await finish(item, context.partialReason());
}
