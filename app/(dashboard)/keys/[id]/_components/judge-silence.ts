import { HOUR_MS } from "@/lib/base/time/durations";

const QUIET_AFTER_MINUTES = 15;

export type Silence =
  | { state: "busy" | "quiet" }
  /** Silent for a while, but it has come back from longer pauses, as a nightly job's key would. */
  | { state: "paused"; longestPauseHours: number };

/** Whether a key has gone quiet, from its last use and its requests hour by hour. */
export function judgeSilence(lastUsedAt: string | null, hourlyRequests: number[], now = Date.now()): Silence {
  if (!lastUsedAt) return { state: "quiet" };
  const silentMs = now - Date.parse(lastUsedAt);
  if (silentMs < QUIET_AFTER_MINUTES * 60_000) return { state: "busy" };
  const busyHours = hourlyRequests.flatMap((requests, hour) => (requests > 0 ? [hour] : []));
  const gaps = busyHours.map((hour, index) => hour - (busyHours[index - 1] ?? hour));
  const longestPauseHours = Math.max(0, ...gaps);
  const mayReturn = longestPauseHours > 0 && silentMs < (longestPauseHours + 1) * HOUR_MS;
  return mayReturn ? { state: "paused", longestPauseHours } : { state: "quiet" };
}
