import type { SourceName } from "@/lib/base/config/leaks";
import type { Tx } from "@/lib/base/db/client";
import { seal, unseal, UnsealError } from "@/lib/base/secrets/seal";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { storableText } from "../incidents/storable-place";
import { SOURCES } from "../sources/all-sources";
import type { WorkItem } from "../sources/source";
import { itemId } from "./item-queue";

const SEAL_PURPOSE = "leak item";
/** What an item leads to goes ahead of the next few polls' items, so that work once begun is finished. */
const HEAD_START = microseconds(HOUR_MS);
const BEHIND_ALL_NEWS = microseconds(365 * DAY_MS);

function microseconds(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds)) * 1000n;
}

let lastRank = 0n;

/** The present time, and higher with each call, so that of one list the later rows count as newer. */
function nextRank(): bigint {
  const now = microseconds(Date.now());
  return (lastRank = now > lastRank ? now : lastRank + 1n);
}

function rankOf({ publishedAt, isOld }: WorkItem<unknown>, parentRank?: bigint): bigint {
  if (isOld) return nextRank() - BEHIND_ALL_NEWS;
  if (parentRank !== undefined) return parentRank + HEAD_START;
  const time = Date.parse(publishedAt ?? "");
  return time < Date.now() ? microseconds(time) : nextRank();
}

export function openTarget(sealedTarget: string): unknown {
  return JSON.parse(unseal(sealedTarget, SEAL_PURPOSE));
}

function mergedTarget(
  source: SourceName,
  sealedWaiting: string | null | undefined,
  listed: unknown,
): unknown {
  try {
    return (sealedWaiting && SOURCES[source].merge?.(openTarget(sealedWaiting), listed)) || listed;
  } catch (error) {
    // One target that was sealed under a lost AUTH_SECRET must not stop the feed.
    if (error instanceof UnsealError) return listed;
    throw error;
  }
}

/** The targets of those of `ids` that are not finished. */
async function pendingTargets(tx: Tx, ids: string[]): Promise<Map<string, string | null>> {
  if (ids.length === 0) return new Map();
  const rows = await tx.$queryRaw<{ id: string; sealed_target: string | null }[]>`
    SELECT id, sealed_target FROM leak_items WHERE id = ANY(${ids}) ORDER BY id FOR UPDATE`;
  return new Map(rows.map((row) => [row.id, row.sealed_target]));
}

/**
 * Stores the items for the source's readers, and returns how many are new. One that was stored before is left as it
 * is, unless it `recurs`. `parentRank` is the rank of the item whose scan found these.
 */
export async function storeItems(
  tx: Tx,
  source: SourceName,
  items: WorkItem<unknown>[],
  parentRank?: bigint,
): Promise<number> {
  if (items.length === 0) return 0;
  const listed = new Map(
    items.map((item) => [itemId(source, item.key), { ...item, rank: rankOf(item, parentRank) }]),
  );
  const recurring = [...listed].filter(([, item]) => item.recurs).map(([id]) => id);
  const earlier = await pendingTargets(tx, recurring);
  const rows = [...listed].map(([id, { label, target, rank }]) => {
    const merged = mergedTarget(source, earlier.get(id), target);
    const sealed_target = seal(JSON.stringify(merged), SEAL_PURPOSE);
    return { id, label: storableText(label), sealed_target, rank: String(rank) };
  });
  // In the order of their ids, so that two transactions with the same items cannot deadlock.
  return tx.$executeRaw`
    INSERT INTO leak_items AS stored (id, source, label, sealed_target, rank, created_at)
    SELECT id, ${source}, label, sealed_target, rank, now()
    FROM json_to_recordset(${JSON.stringify(rows)}::json) AS listed(id text, label text, sealed_target text, rank bigint)
    ORDER BY id
    ON CONFLICT (id) DO UPDATE SET
      sealed_target = excluded.sealed_target, rank = excluded.rank, state = 'pending', taken = false,
      note = NULL, failures = 0, open_tries = 0, finished_at = NULL,
      created_at = CASE WHEN stored.state = 'pending' THEN stored.created_at ELSE excluded.created_at END
    WHERE stored.id = ANY(${recurring})`;
}
