import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { formatCount } from "../format";

/** Each unit, its length, and the count at which the next unit takes over. */
const UNITS = [
  ["minute", MINUTE_MS, 60],
  ["hour", HOUR_MS, 24],
  ["day", DAY_MS, 100],
  ["month", 30.44 * DAY_MS, 24],
] as const;

type Parts = Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "timeZoneName", string>;

/** "Europe/Berlin (UTC+02:00)". `offset` is as Intl writes it: "GMT+02:00", or a bare "GMT". */
function describeZone(zone: string, offset: string): string {
  return zone.toUpperCase() === "UTC" ? "UTC" : `${zone} (UTC${offset.replace("GMT", "") || "+00:00"})`;
}

// The parts are joined here because browsers and Node punctuate dates differently, and the two must agree.
const STYLES = {
  date: (at: Parts) => `${at.month} ${at.day}, ${at.year}`,
  day: (at: Parts) => `${at.month} ${at.day}`,
  clock: (at: Parts) => `${at.hour}:${at.minute}`,
  minute: (at: Parts) => `${at.month} ${at.day}, ${at.year}, ${at.hour}:${at.minute}`,
  second: (at: Parts) => `${at.month} ${at.day}, ${at.hour}:${at.minute}:${at.second}`,
  exact: (at: Parts, zone: string) =>
    `${at.month} ${at.day}, ${at.year}, ${at.hour}:${at.minute}:${at.second} ${describeZone(zone, at.timeZoneName)}`,
};

export type TimeStyle = keyof typeof STYLES;

const formatters = new Map<string, Intl.DateTimeFormat>();

/** Creating a formatter is slow, so each zone's is kept. Zone names ignore letter case. */
function formatterFor(timeZone: string): Intl.DateTimeFormat {
  const name = timeZone.toLowerCase();
  const formatter =
    formatters.get(name) ??
    new Intl.DateTimeFormat("en-US", {
      timeZone,
      year: "numeric",
      month: "short",
      day: "numeric",
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
      hourCycle: "h23",
      timeZoneName: "longOffset",
    });
  formatters.set(name, formatter);
  return formatter;
}

/** Every page shows times, so this uses Intl and spares the browser from downloading Luxon. */
export function formatTime(iso: string, timeZone: string, style: TimeStyle = "minute"): string {
  const time = Date.parse(iso);
  if (Number.isNaN(time)) return "Invalid date";
  // A date without a time is the same day in every zone.
  const parts = formatterFor(iso.includes("T") ? timeZone : "UTC").formatToParts(time);
  return STYLES[style](Object.fromEntries(parts.map(({ type, value }) => [type, value])) as Parts, timeZone);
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
