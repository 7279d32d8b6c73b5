import type { SourceName } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import { scheduleItem } from "./item-queue";
import { currentRound, pauseReaders, queueReader, startReaders, type Reader } from "./reader-jobs";
import { scanItem, type TakenItem } from "./scan-item";

/** After this long a reader goes to the back of the queue, so that polls and other sources get a turn. */
const TURN_MS = 5000;

async function takeNewest(source: SourceName): Promise<TakenItem | undefined> {
  const [item] = await db().$queryRaw<TakenItem[]>`
    UPDATE leak_items SET taken = true, open_tries = open_tries + 1
    WHERE id = (
      SELECT id FROM leak_items WHERE source = ${source} AND state = 'pending' AND NOT taken
      ORDER BY rank DESC LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING id, source, label, sealed_target AS "sealedTarget", rank, failures, created_at AS "createdAt"`;
  return item;
}

/** One turn of a reader. An item that fails gets a job of its own, and holds up no other. */
export async function readItems(source: SourceName, reader: Reader, shutdown: AbortSignal): Promise<void> {
  if (reader.round !== (await currentRound(source))) return;
  if (reader.endsWait) return startReaders(source);
  const endsAt = performance.now() + TURN_MS;
  while (performance.now() < endsAt && !shutdown.aborted) {
    const item = await takeNewest(source);
    if (!item) return;
    const { failure, sourceWaitsUntil } = await scanItem(item, shutdown, "reader");
    if (failure) await scheduleItem(db(), source, item.id);
    if (sourceWaitsUntil) return pauseReaders(source, reader, sourceWaitsUntil);
  }
  await queueReader(db(), source, reader);
}
