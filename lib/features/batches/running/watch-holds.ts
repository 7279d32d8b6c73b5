import { setTimeout as sleep } from "node:timers/promises";
import { db } from "@/lib/base/db/client";
import type { Batch } from "@/lib/base/db/generated/client";
import { keyStatus } from "@/lib/features/keys/key-status";
import { log } from "@/lib/base/log/logger";
import { HOLD_MS, MAX_STREAM_MS } from "../limits";

/** What the watch needs of a hold on a batch. */
interface Hold {
  id: string;
  batch: Batch;
  interrupt(stopReason?: string): void;
}

// Each process asks about all its batches at once, several times a second. Unlike a notification, a poll cannot be
// lost, and it works through PgBouncer.
const POLL_MS = 250;
/** A key that cannot be checked for this long may have been revoked, so its batches stop. */
const UNCHECKED_MS = 4500;

const watched = new Map<Hold, NodeJS.Timeout>();
let polling = false;

export function watch(hold: Hold): void {
  watched.set(
    hold,
    setTimeout(() => hold.interrupt(), UNCHECKED_MS),
  );
  if (!polling) void poll();
}

export function stopWatching(hold: Hold): void {
  clearTimeout(watched.get(hold));
  watched.delete(hold);
}

async function poll(): Promise<void> {
  polling = true;
  for (await sleep(POLL_MS); watched.size > 0; await sleep(POLL_MS)) {
    await check([...watched.keys()]).catch((error: Error) =>
      log.warn({ reason: error.message }, "batches not checked"),
    );
  }
  polling = false;
}

async function check(holds: Hold[]): Promise<void> {
  const batches = await db().batch.findMany({ where: { id: { in: holds.map(({ batch }) => batch.id) } } });
  const keys = await db().apiKey.findMany({ where: { id: { in: holds.map(({ batch }) => batch.keyId) } } });
  const stored = new Map(batches.map((batch) => [batch.id, batch]));
  const statuses = new Map(keys.map((key) => [key.id, keyStatus(key)]));
  const now = Date.now();

  for (const hold of holds) {
    const batch = stored.get(hold.batch.id);
    const status = statuses.get(hold.batch.keyId) ?? "revoked";
    if (status !== "active") hold.interrupt(status);
    else if (batch?.holderId !== hold.id || (batch.finishedAt && !hold.batch.finishedAt)) hold.interrupt();
    else if (
      batch.kind === "stream" &&
      !batch.finishedAt &&
      now - batch.createdAt.getTime() > MAX_STREAM_MS
    ) {
      hold.interrupt("time_limit");
    }
    watched.get(hold)?.refresh();
  }

  const due = batches.filter(({ heldUntil }) => heldUntil.getTime() - now < (HOLD_MS * 2) / 3);
  if (due.length === 0) return;
  await db().batch.updateMany({
    where: { id: { in: due.map(({ id }) => id) }, holderId: { in: holds.map(({ id }) => id) } },
    data: { heldUntil: new Date(now + HOLD_MS) },
  });
}
