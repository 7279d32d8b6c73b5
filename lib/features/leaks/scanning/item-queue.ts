import type { SourceName } from "@/lib/base/config/leaks";
import { db, type Tx } from "@/lib/base/db/client";
import { declareTask, type Task } from "@/lib/base/db/queue";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { DAY_MS } from "@/lib/base/time/durations";
import { storableText } from "../incidents/storable-place";
import { SOURCES } from "../sources/all-sources";

const REQUEUED_PER_POLL = 1000;
/** Longer than any source lists an item again. */
const KEPT_MS = 14 * DAY_MS;

export function itemId(source: SourceName, key: string): string {
  return sha256Hex(`${source} ${key}`);
}

/** Polls have priority 0, so no backlog keeps one waiting. */
export function jobPriority(source: SourceName): number {
  return SOURCES[source].bulky ? 2 : 1;
}

/**
 * Another try at one item; first tries are made by the source's readers. There is one kind of task for each source,
 * so that only a process that has the source switched on takes it.
 */
export function scanItemTask(source: SourceName): Task<{ id: string }> {
  return declareTask(`leak-item-${source}`);
}

/** Replaces the item's waiting job. One that a try still holds, perhaps in a dead process, is left to lapse. */
export function scheduleItem(
  tx: Tx,
  source: SourceName,
  id: string,
  runAt?: Date,
  openTries = 0,
): Promise<void> {
  const key = `leak-item:${id}:${openTries}`;
  return scanItemTask(source).enqueue(tx, { id }, { key, priority: jobPriority(source), runAt });
}

/** The items that no reader has taken yet. Counting stops at `atMost`, as a backlog can hold millions. */
export function countWaitingItems(source: SourceName, atMost: number): Promise<number> {
  // In the order of an index, or Prisma would sort the whole backlog by id.
  const orderBy = { createdAt: "asc" } as const;
  return db().leakItem.count({ where: { source, state: "pending", taken: false }, orderBy, take: atMost });
}

/** Gives each item that was taken and not finished a new job, so none waits on a killed process or a long backoff. */
export async function requeueUnfinished(source: SourceName): Promise<void> {
  const items = await db().leakItem.findMany({
    where: { source, state: "pending", taken: true },
    orderBy: [{ openTries: "desc" }, { rank: "desc" }],
    take: REQUEUED_PER_POLL,
    select: { id: true, openTries: true },
  });
  // An item that is being scanned at this moment is scanned twice, which is harmless.
  for (const { id, openTries } of items) await scheduleItem(db(), source, id, undefined, openTries);
}

/** Records something that a feed listed and that cannot be read. It counts once, however often it is listed. */
export async function recordUnread(source: SourceName, label: string, reason: string): Promise<void> {
  await db().leakItem.createMany({
    skipDuplicates: true,
    data: {
      id: itemId(source, `unread ${label}`),
      source,
      label: storableText(label),
      state: "partial",
      note: reason,
      finishedAt: new Date(),
    },
  });
}

export async function dropOldItems(sources: readonly SourceName[]): Promise<void> {
  // Naming the sources and states lets the index find the rows.
  await db().leakItem.deleteMany({
    where: {
      source: { in: [...sources] },
      state: { in: ["scanned", "partial"] },
      finishedAt: { lt: new Date(Date.now() - KEPT_MS) },
    },
  });
}
