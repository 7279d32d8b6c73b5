import type { ApiKey, RotationSchedule } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { keyStatus } from "@/lib/features/keys/key-status";
import { currentKey } from "./key-line";

/** Two weeks, so that a weekly job has two turns to move before the old key expires. */
export const AHEAD_OF_EXPIRY_MS = 14 * DAY_MS;

/** At least a day, so that a key which was about to expire does not start a stream of short-lived ones. */
function lifetimeOf({ createdAt, expiresAt }: ApiKey): number {
  return Math.max(DAY_MS, Number(expiresAt) - createdAt.getTime());
}

/** A key that is rotated ahead of its expiry is followed by one that lasts as long. */
export function renewedExpiry(old: ApiKey): Date | undefined {
  return old.expiresAt ? new Date(Date.now() + lifetimeOf(old)) : undefined;
}

/** When the line's current key is next rotated, which may be in the past. Null if it will not be. `line` is oldest first. */
export function nextRotationAt(
  { everyDays }: Pick<RotationSchedule, "everyDays">,
  line: ApiKey[],
): Date | null {
  const [current, newest] = [currentKey(line), line.at(-1)];
  if (!current || !newest || keyStatus(current) !== "active") return null;
  // Counted from the newest key even if it was revoked, so that a cancelled rotation does not start again at once.
  if (everyDays !== null) return new Date(newest.createdAt.getTime() + everyDays * DAY_MS);
  if (!current.expiresAt) return null;
  const due = new Date(current.expiresAt.getTime() - Math.min(AHEAD_OF_EXPIRY_MS, lifetimeOf(current) / 2));
  const wasCancelled = newest !== current && newest.createdAt >= due;
  return wasCancelled ? null : due;
}
