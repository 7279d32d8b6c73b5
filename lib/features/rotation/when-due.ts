import type { ApiKey, RotationSchedule } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { keyStatus } from "@/lib/features/keys/key-status";
import { currentKey } from "./key-line";

/** Two weeks, so that a weekly job has two turns to move before the old key expires. */
export const AHEAD_OF_EXPIRY_MS = 14 * DAY_MS;

/**
 * Counted from the first key of the line to have this expiry. A key that inherited it, after a leak or a rotation by
 * hand, had only what was left, and must not start a stream of short-lived keys. At least a day, for the same reason.
 */
function lifetimeOf(key: ApiKey, line: ApiKey[]): number {
  const first = line.find(({ expiresAt }) => Number(expiresAt) === Number(key.expiresAt)) ?? key;
  return Math.max(DAY_MS, Number(key.expiresAt) - first.createdAt.getTime());
}

/** A key that is rotated ahead of its expiry is followed by one that lasts as long. */
export function renewedExpiry(old: ApiKey, line: ApiKey[]): Date | undefined {
  return old.expiresAt ? new Date(Date.now() + lifetimeOf(old, line)) : undefined;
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
  const due = new Date(
    current.expiresAt.getTime() - Math.min(AHEAD_OF_EXPIRY_MS, lifetimeOf(current, line) / 2),
  );
  const wasCancelled = newest !== current && newest.createdAt >= due;
  return wasCancelled ? null : due;
}
