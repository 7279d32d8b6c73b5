import { DateTime, type DurationLikeObject } from "luxon";
import { invalidFields } from "@/lib/base/errors/app-error";
import { readBounds } from "@/lib/base/input/time-bounds";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { ceilToQuarter, floorToQuarter, QUARTER_MS, type Span } from "./storage/layout";

const MAX_DAYS = 400;
const MAX_POINTS = 10_000;

export const INTERVALS = ["15m", "hour", "day", "week", "month"] as const;
export type Interval = (typeof INTERVALS)[number];

/** Each interval's usual length, and the longest range that `auto` draws with it. */
const INTERVAL_SIZES: Record<Interval, { ms: number; autoUpToMs: number }> = {
  "15m": { ms: QUARTER_MS, autoUpToMs: 6 * HOUR_MS },
  hour: { ms: HOUR_MS, autoUpToMs: 4 * DAY_MS },
  day: { ms: DAY_MS, autoUpToMs: 100 * DAY_MS },
  week: { ms: 7 * DAY_MS, autoUpToMs: 200 * DAY_MS },
  month: { ms: 30 * DAY_MS, autoUpToMs: Infinity },
};

export const PRESETS = ["1h", "24h", "7d", "30d", "90d", "13mo"] as const;
export type Preset = (typeof PRESETS)[number];

/** The hour, day or month in progress counts as one. */
const PRESET_STARTS: Record<Preset, (end: DateTime) => DateTime> = {
  "1h": (end) => end.minus({ hours: 1 }),
  "24h": (end) => end.minus({ hours: 23 }).startOf("hour"),
  "7d": (end) => end.minus({ days: 6 }).startOf("day"),
  "30d": (end) => end.minus({ days: 29 }).startOf("day"),
  "90d": (end) => end.minus({ days: 89 }).startOf("day"),
  "13mo": (end) => end.minus({ months: 12 }).startOf("month"),
};

export interface RangeInput {
  from?: string;
  to?: string;
  range?: Preset;
  interval?: Interval | "auto";
  tz?: string;
}

export interface UsageRange extends Span {
  interval: Interval;
  tz: string;
  /** Where each interval begins, and where the last ends. The first and last may lie outside the range. */
  boundaries: number[];
}

function calendarBoundaries({ from, to }: Span, unit: "day" | "week" | "month", zone: string): number[] {
  let next = DateTime.fromMillis(from, { zone }).startOf(unit);
  const boundaries = [floorToQuarter(next.toMillis())];
  while (next.toMillis() < to) {
    next = next.plus({ [unit]: 1 });
    // Where the clocks skip midnight a day begins at 01:00, and the days after it must not.
    if (next.hour !== 0) next = next.startOf(unit);
    boundaries.push(floorToQuarter(next.toMillis()));
  }
  return boundaries;
}

function boundariesOf(span: Span, interval: Interval, zone: string): number[] {
  if (interval !== "15m" && interval !== "hour") return calendarBoundaries(span, interval, zone);
  // Stepping from each local midnight keeps to the zone's hours without asking for its offset at every one.
  const step = INTERVAL_SIZES[interval].ms;
  const all = calendarBoundaries(span, "day", zone).flatMap((midnight, index, days) => {
    const steps = Math.ceil(((days[index + 1] ?? midnight + 1) - midnight) / step);
    return Array.from({ length: steps }, (_, count) => midnight + count * step);
  });
  return all.slice(
    all.findLastIndex((time) => time <= span.from),
    all.findIndex((time) => time >= span.to) + 1,
  );
}

/** The intervals that cut the span into at most `maxPoints`. */
export function intervalsWithin({ from, to }: Span, maxPoints: number): Interval[] {
  return INTERVALS.filter((interval) => (to - from) / INTERVAL_SIZES[interval].ms <= maxPoints);
}

/** Widens the range to whole quarter-hours, so a range that ends now holds the request of a second ago. */
export function resolveRange(input: RangeInput): UsageRange {
  const { tz = "UTC", interval: asked = "day" } = input;
  const bounds = readBounds(input);
  const end = bounds.to ?? Date.now() + 1;
  const preset = input.range ?? (asked === "15m" || asked === "hour" ? "24h" : "30d");
  const start = bounds.from ?? PRESET_STARTS[preset](DateTime.fromMillis(end - 1, { zone: tz })).toMillis();
  const span = { from: floorToQuarter(start), to: ceilToQuarter(end) };
  const length = span.to - span.from;
  if (length <= 0)
    throw invalidFields({ from: "The start is in the future. Give an earlier one, or an end." });
  if (length > MAX_DAYS * DAY_MS + 2 * HOUR_MS) {
    throw invalidFields({
      from: `A range can span at most ${MAX_DAYS} days. Ask for a longer time in parts.`,
    });
  }
  const interval =
    asked === "auto" ? (INTERVALS.find((one) => length <= INTERVAL_SIZES[one].autoUpToMs) ?? "month") : asked;
  if (!intervalsWithin(span, MAX_POINTS).includes(interval)) {
    throw invalidFields({
      interval: "This gives more than 10,000 points. Use a longer interval or a shorter range.",
    });
  }
  return { ...span, interval, tz, boundaries: boundariesOf(span, interval, tz) };
}

/** The range moved back by its own number of intervals, so that a day in progress meets the same part of another. */
export function previousRange({ from, to, interval, tz, boundaries }: UsageRange): UsageRange {
  const count = boundaries.length - 1;
  const shift: DurationLikeObject =
    interval === "15m" ? { milliseconds: count * QUARTER_MS } : { [interval]: count };
  const back = (time: number): number => DateTime.fromMillis(time, { zone: tz }).minus(shift).toMillis();
  const span = { from: floorToQuarter(back(from)), to: ceilToQuarter(back(to)) };
  // Months differ in length: the 30th and the 31st may both move to the 28th.
  span.to = Math.max(span.to, span.from + QUARTER_MS);
  return { ...span, interval, tz, boundaries: boundariesOf(span, interval, tz) };
}

export function edgesOf({ from, to, boundaries }: UsageRange): number[] {
  return [from, ...boundaries.slice(1, -1), to];
}
