import { DateTime } from "luxon";
import { z } from "zod";
import { MINUTE_MS } from "@/lib/base/time/durations";

/** Work that began in a month's last moments has committed by then. */
const CLOSES_AFTER_MS = 5 * MINUTE_MS;

const SPELLINGS = ["yyyy-M", "yyyy/M", "yyyy.M", "M/yyyy", "M-yyyy", "M.yyyy", "LLLL yyyy", "LLL yyyy"];
const IN_UTC = { zone: "utc", locale: "en-US" };

// Months are in UTC, and not in the workspace's time zone: that can change, and months would then overlap or leave a gap.
function startOf(month: string): DateTime {
  return DateTime.fromFormat(month, "yyyy-MM", IN_UTC);
}

export function monthOf(time: Date | number): string {
  return new Date(time).toISOString().slice(0, 7);
}

export function monthAfter(month: string): string {
  return monthOf(startOf(month).plus({ months: 1 }).toMillis());
}

export function monthBefore(month: string): string {
  return monthOf(startOf(month).toMillis() - 1);
}

/** `to` is the first instant of the next month. */
export function spanOf(month: string): { from: Date; to: Date } {
  return { from: startOf(month).toJSDate(), to: startOf(monthAfter(month)).toJSDate() };
}

/** The earliest month that can still change. */
export function firstOpenMonth(): string {
  return monthOf(Date.now() - CLOSES_AFTER_MS);
}

/** "January 2030". */
export function monthInWords(month: string): string {
  return startOf(month).toFormat("LLLL yyyy");
}

/** Gives `2030-01`, also for `2030-1`, `01/2030` and `January 2030`. */
export const monthField = z.string().transform((text, context) => {
  const typed = text.trim().slice(0, 40);
  const read = SPELLINGS.map((format) => DateTime.fromFormat(typed, format, IN_UTC)).find(
    ({ isValid }) => isValid,
  );
  if (read) return read.toFormat("yyyy-MM");
  context.addIssue("Give a year and a month, such as 2030-01.");
  return z.NEVER;
});
