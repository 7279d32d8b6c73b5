import type { SourceName } from "@/lib/base/config/leaks";
import { db, type Tx } from "@/lib/base/db/client";
import { declareTask, type Task } from "@/lib/base/db/queue";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { seal, unseal } from "@/lib/base/secrets/seal";
import { storableText } from "../incidents/storable-place";
import { SOURCES } from "../sources/all-sources";
import type { WorkItem } from "../sources/source";

const SEAL_PURPOSE = "leak item";
const REQUEUED_PER_POLL = 1000;
/** Longer than any source lists an item again. */
const KEPT_MS = 14 * 24 * 3600_000;

/** One kind for each source, so that only a process that has the source switched on takes its items. */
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
  // Polls have priority 0, so no backlog keeps one waiting.
  const priority = SOURCES[source].bulky ? 2 : 1;
  return scanItemTask(source).enqueue(tx, { id }, { key: `leak-item:${id}:${openTries}`, priority, runAt });
}

/** Stores and queues the items not seen before, and returns how many those are. */
export async function queueItems(tx: Tx, source: SourceName, items: WorkItem<unknown>[]): Promise<number> {
  if (items.length === 0) return 0;
  const rows = items.map(({ key, label, target }) => ({
    id: sha256Hex(`${source} ${key}`),
    source,
    label: storableText(label),
    sealedTarget: seal(JSON.stringify(target), SEAL_PURPOSE),
  }));
  // In one order, so that two transactions with the same items cannot deadlock.
  rows.sort((a, b) => a.id.localeCompare(b.id));
  const added = await tx.leakItem.createManyAndReturn({
    data: rows,
    skipDuplicates: true,
    select: { id: true },
  });
  for (const { id } of added) await scheduleItem(tx, source, id);
  return added.length;
}

export function openTarget(sealedTarget: string): unknown {
  return JSON.parse(unseal(sealedTarget, SEAL_PURPOSE));
}

export function countPendingItems(source: SourceName): Promise<number> {
  return db().leakItem.count({ where: { source, state: "pending" } });
}

/** Gives unfinished items a new job, so none waits on a killed process or a long backoff. Scanning twice is harmless. */
export async function requeueUnfinished(source: SourceName): Promise<void> {
  const items = await db().leakItem.findMany({
    where: { source, state: "pending" },
    orderBy: [{ openTries: "desc" }, { createdAt: "asc" }],
    take: REQUEUED_PER_POLL,
    select: { id: true, createdAt: true, openTries: true },
  });
  for (const { id, createdAt, openTries } of items)
    await scheduleItem(db(), source, id, createdAt, openTries);
}

export async function dropOldItems(): Promise<void> {
  await db().leakItem.deleteMany({ where: { finishedAt: { lt: new Date(Date.now() - KEPT_MS) } } });
}
