import { DateTime } from "luxon";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { formatCount } from "../format";

/** Each unit, its length, and the count at which the next unit takes over. */
const UNITS = [
  ["minute", MINUTE_MS, 60],
  ["hour", HOUR_MS, 24],
  ["day", DAY_MS, 100],
  ["month", 30.44 * DAY_MS, 24],
] as const;

const PATTERNS = {
  date: "LLL d, yyyy",
  day: "LLL d",
  clock: "HH:mm",
  minute: "LLL d, yyyy, HH:mm",
  second: "LLL d, HH:mm:ss",
  exact: "LLL d, yyyy, HH:mm:ss z '(UTC'ZZ')'",
};

export type TimeStyle = keyof typeof PATTERNS;

export function formatTime(iso: string, timeZone: string, style: TimeStyle = "minute"): string {
  return DateTime.fromISO(iso, { zone: timeZone, locale: "en-US" })
    .toFormat(PATTERNS[style])
    .replace("UTC (UTC+00:00)", "UTC");
}

/** "3 hours ago", "in 7 days". */
export function formatRelative(time: number, now: number): string {
  const distance = Math.abs(time - now);
  // A browser's clock may run a little behind the server's.
  if (distance < MINUTE_MS) return time - now > 10_000 ? "in under a minute" : "just now";
  const [unit, length] = UNITS.find(([, length, limit]) => Math.round(distance / length) < limit) ?? [
    "year",
    365.25 * DAY_MS,
  ];
  const amount = formatCount(Math.round(distance / length), unit);
  return time > now ? `in ${amount}` : `${amount} ago`;
}

/** "2d 3h 10m", "3h 10m 05s", "10m 05s". */
export function formatCountdown(milliseconds: number): string {
  const left = Math.max(0, Math.ceil(milliseconds / 1000) * 1000);
  const days = Math.floor(left / DAY_MS);
  const hours = Math.floor((left % DAY_MS) / HOUR_MS);
  const minutes = Math.floor((left % HOUR_MS) / MINUTE_MS);
  if (days > 0) return `${days}d ${hours}h ${minutes}m`;
  const seconds = String((left % MINUTE_MS) / 1000).padStart(2, "0");
  return `${hours > 0 ? `${hours}h ` : ""}${minutes}m ${seconds}s`;
}
