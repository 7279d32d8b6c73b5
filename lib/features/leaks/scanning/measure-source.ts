import type { SourceName } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { SOURCES } from "../sources/all-sources";
import { countWaitingItems } from "./item-queue";

/** On a busy source some items are always removed before we come, or hold a file that cannot be opened. */
const USUAL_UNREAD_SHARE = 0.05;
/** A quiet hour has so few items that two or three unread ones may meet by chance. */
const MIN_UNREAD_IN_AN_HOUR = 5;

export interface UnreadItems {
  count: number;
  /** More than one item, plus the usual share of all. */
  isUnusual: boolean;
  example: string | null;
}

async function isUnusual(source: SourceName, unread: number, since: Date): Promise<boolean> {
  // Counting stops at the number of scanned items that would make `unread` usual.
  const enough = Math.ceil((unread - 1) / USUAL_UNREAD_SHARE) - unread;
  if (enough <= 0) return false;
  const where = { source, state: "scanned", finishedAt: { gt: since } };
  return (await db().leakItem.count({ where, orderBy: { finishedAt: "desc" }, take: enough })) < enough;
}

/** The items that were given up, or read only in part, within the last `periodMs`. */
async function givenUpWithin(source: SourceName, periodMs: number): Promise<UnreadItems> {
  const since = new Date(Date.now() - periodMs);
  const { _count: count, _min } = await db().leakItem.aggregate({
    where: { source, state: "partial", finishedAt: { gt: since } },
    _count: true,
    _min: { note: true },
  });
  return { count, isUnusual: await isUnusual(source, count, since), example: _min.note };
}

/** Of the last day. The last hour is judged by itself too, as a good day would hide a fault that has just begun. */
export async function givenUpItems(source: SourceName): Promise<UnreadItems> {
  const day = await givenUpWithin(source, DAY_MS);
  if (day.count < MIN_UNREAD_IN_AN_HOUR || day.isUnusual) return day;
  const hour = await givenUpWithin(source, HOUR_MS);
  return hour.isUnusual && hour.count >= MIN_UNREAD_IN_AN_HOUR ? { ...hour, count: day.count } : day;
}

/** The items that have failed and will be tried again, set against those scanned in the last hour. */
export async function retryingItems(source: SourceName): Promise<UnreadItems> {
  const { _count: count, _min } = await db().leakItem.aggregate({
    where: { source, state: "pending", taken: true, failures: { gt: 0 } },
    _count: true,
    _min: { note: true },
  });
  const since = new Date(Date.now() - HOUR_MS);
  return { count, isUnusual: await isUnusual(source, count, since), example: _min.note };
}

/** When the longest-waiting item was listed, leaving out those that wait because they failed. */
export async function oldestWaitingTime(source: SourceName): Promise<number> {
  const oldest = await Promise.all(
    [false, true].map((taken) =>
      db().leakItem.findFirst({
        where: { source, state: "pending", taken, failures: 0 },
        orderBy: { createdAt: "asc" },
        select: { createdAt: true },
      }),
    ),
  );
  return Math.min(...oldest.map((item) => item?.createdAt.getTime() ?? Infinity));
}

/** Says so when more items are waiting than the source's request budget covers in one cycle. */
export async function whyOverBudget(source: SourceName): Promise<string | null> {
  const budget = await SOURCES[source].budget?.();
  if (!budget || (await countWaitingItems(source, budget.items + 1)) <= budget.items) return null;
  return `More is waiting than ${budget.setting} covers in 15 minutes. The newest is read first, and nothing is dropped.`;
}
