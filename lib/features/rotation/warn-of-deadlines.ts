import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { keyStatus, withStatus } from "@/lib/features/keys/key-status";
import { forEachAlone, type Tally } from "./for-each-alone";
import { hasWorkingSuccessor, loadLine, successorsOf } from "./key-line";
import { describeRotation } from "./read-rotation";
import { inUtc, tellOfRotation, unmovedCallers } from "./tell-of-rotation";

/** An abandoned rotation is announced when we notice it, and again with this much time left. */
const REMINDERS_MS = [HOUR_MS, DAY_MS, 7 * DAY_MS];

async function warnIfAtRisk(tx: Tx, old: ApiKey): Promise<boolean> {
  const deadline = old.graceEndsAt as Date;
  const left = deadline.getTime() - Date.now();
  const line = await loadLine(tx, old);
  const successors = successorsOf(line, old.id);
  const common = {
    type: "rotation.stalled",
    severity: left <= DAY_MS && old.mode === "live" ? "critical" : "warning",
  } as const;

  if (!hasWorkingSuccessor(line, old.id)) {
    const newest = successors.at(-1);
    return tellOfRotation(tx, old, newest?.id ?? null, {
      ...common,
      title: `The key “${old.name}” will stop working, and has no working replacement`,
      body: `It was rotated, and set to stop working on ${inUtc(deadline)}. Its replacement is ${newest ? keyStatus(newest) : "gone"}, but that deadline still stands.\n\nTo keep this key, choose “Cancel rotation” on its page.`,
      dedupeKey: `${old.id} ends ${deadline.toISOString()} unreplaced within ${REMINDERS_MS.find((ms) => left <= ms)}`,
    });
  }

  // Callers get three quarters of the time, and all but the last day, before we say that they are late.
  const rotatedAt = Number(successors.findLast(({ replacesId }) => replacesId === old.id)?.createdAt);
  if (left > Math.min(DAY_MS, (deadline.getTime() - rotatedAt) / 4)) return false;
  const rotation = await describeRotation(tx, old);
  if (!rotation || (rotation.old_key_activity === "quiet" && rotation.waiting_destinations.length === 0))
    return false;
  return tellOfRotation(tx, old, rotation.new_key_id, {
    ...common,
    title: `The old key “${old.name}” is about to stop working, and may still be needed`,
    body: `It was rotated, and set to stop working on ${inUtc(deadline)}. We have not seen everything that uses it move to the new key.\n\nMove the rest before then, or choose “Cancel rotation” on its page.`,
    facts: [
      ...rotation.waiting_destinations.map((value) => ({ label: "Still holds the old key", value })),
      ...unmovedCallers(rotation.callers),
    ],
    dedupeKey: `${old.id} ends ${deadline.toISOString()} in use`,
  });
}

/** Warns of rotated keys whose deadline would cut someone off: nothing works in their place, or callers have not moved. */
export async function warnOfDeadlines(): Promise<Tally> {
  const now = new Date();
  const mayBeAtRisk = [
    { graceEndsAt: { lte: new Date(now.getTime() + DAY_MS) } },
    { replacements: { none: withStatus("active", now) } },
  ];
  const keys = await db().apiKey.findMany({
    where: { AND: [{ graceEndsAt: { gt: now }, OR: mayBeAtRisk }, withStatus("active", now)] },
  });
  return forEachAlone(keys, (key) => transaction((tx) => warnIfAtRisk(tx, key)));
}
