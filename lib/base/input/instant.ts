import { DateTime, IANAZone } from "luxon";
import { z } from "zod";

const EXAMPLE = "2030-01-31T09:00:00Z";
const LATEST_YEAR = 9999;
const HAS_ZONE = /\d:?\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d(?::?\d\d)?)$/i;
const DATE_ONLY = /^\d{4}-\d\d-\d\d$/;

export const timeZone = z
  .string()
  .trim()
  .max(64)
  .refine(
    (zone) => /^[A-Za-z]/.test(zone) && IANAZone.isValidZone(zone),
    "Use a time zone such as Europe/Berlin.",
  );

/**
 * Reads an ISO 8601 time, also with a space for the `T`, slashes in the date or a trailing "UTC". A bare date is its
 * first instant. A time without an offset is read in `zone`, and is refused as ambiguous when there is none.
 */
export function readInstant(text: string, zone?: string): Date | { problem: string } {
  const iso = text
    .trim()
    .toUpperCase()
    .replace(/^\d{4}([-/.])\d\d?\1\d\d?/, (date) =>
      date.replace(/\D(\d+)/g, (_, part: string) => `-${part.padStart(2, "0")}`),
    )
    .replace(/^(\d{4}-\d\d-\d\d)\s+/, "$1T")
    .replace(/\s*(UTC|GMT)$/, "Z")
    .replace(/\s+(?=[+-]|Z$)/, "")
    // An unescaped "+" in a query string arrives as a space.
    .replace(/ (\d\d:?\d\d)$/, "+$1");
  if (/^\d{1,2}[/.-]\d{1,2}[/.-]\d{2,4}\b/.test(iso)) {
    return { problem: `The order of day and month is ambiguous. Put the year first, as in ${EXAMPLE}.` };
  }
  const time = /^\d{4}-\d\d-\d\d/.test(iso) ? DateTime.fromISO(iso, { zone: zone ?? "utc" }) : undefined;
  if (!time?.isValid || time.toUTC().year > LATEST_YEAR || time.toUTC().year < 1970) {
    return { problem: `Use a date and time such as ${EXAMPLE}.` };
  }
  if (!zone && !DATE_ONLY.test(iso) && !HAS_ZONE.test(iso)) {
    return { problem: `This time has no zone. End it with Z or an offset, as in ${EXAMPLE}.` };
  }
  return time.toJSDate();
}

export const instant = z
  .string()
  .max(64)
  .transform((text, context): Date => {
    const read = readInstant(text);
    if (read instanceof Date) return read;
    context.addIssue(read.problem);
    return z.NEVER;
  });
