import { DateTime } from "luxon";
import { HOUR_MS } from "@/lib/base/time/durations";

export const PERIODS = ["day", "week", "month"] as const;
export type Period = (typeof PERIODS)[number];

export const PERIOD_ADJECTIVES: Record<Period, string> = { day: "daily", week: "weekly", month: "monthly" };

/** Epoch milliseconds; `end` is left out. */
export interface PeriodBounds {
  start: number;
  end: number;
}

/** Where the clocks go back at midnight, it comes twice. A day begins at the first. */
function firstInstant(date: DateTime, zone: string): number {
  const midnight = date.setZone(zone, { keepLocalTime: true });
  const hourBefore = midnight.minus(HOUR_MS);
  return (hourBefore.day === midnight.day ? hourBefore : midnight).toMillis();
}

/** The calendar day, week (from Monday) or month around `time`. `budget-rules.sql` says the same, for the reset. */
export function periodAround(time: number, period: Period, zone: string): PeriodBounds {
  const firstDate = DateTime.fromMillis(time, { zone })
    .setZone("utc", { keepLocalTime: true })
    .startOf(period);
  return { start: firstInstant(firstDate, zone), end: firstInstant(firstDate.plus({ [period]: 1 }), zone) };
}
