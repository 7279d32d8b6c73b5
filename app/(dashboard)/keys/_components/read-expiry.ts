import { DateTime } from "luxon";
import { textOf } from "@/components/forms/text-of";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";

const WALL_CLOCK = "yyyy-MM-dd'T'HH:mm";

/** An instant as a `datetime-local` input shows it: to the minute, and without its offset. */
export function toWallClock(iso: string, zone: string): string {
  return DateTime.fromISO(iso, { zone }).toFormat(WALL_CLOCK);
}

export type WallClockReading = { iso: string; occursTwice: boolean } | { problem: string };

/**
 * The instant that `wallClock` names in `zone`. The input drops seconds and cannot tell apart the two passes of an hour
 * that repeats, so while it still shows `original`, the answer is `original` itself.
 */
export function readWallClock(wallClock: string, zone: string, original: string | null): WallClockReading {
  if (original && wallClock === toWallClock(original, zone)) return { iso: original, occursTwice: false };
  const time = DateTime.fromFormat(wallClock, WALL_CLOCK, { zone });
  if (!time.isValid) return { problem: "Enter a date and a time." };
  if (time.toFormat(WALL_CLOCK) !== wallClock) {
    return { problem: `The clocks in ${zone} skip this time. Choose an earlier or a later one.` };
  }
  const instants = time.getPossibleOffsets().map((possible) => possible.toMillis());
  return { iso: new Date(Math.min(...instants)).toISOString(), occursTwice: instants.length > 1 };
}

export function refuse(field: string, message: string): ActionResult<never> {
  return { ok: false, message, fields: { [field]: message } };
}

/** Reads the controls of `ExpiryField`. Null is no expiry. */
export function readExpiry(form: FormData, original: string | null): ActionResult<string | null> {
  const choice = textOf(form, "expiry");
  const zone = textOf(form, "expiry_zone");
  if (choice === "never") return { ok: true, value: null };
  if (choice === "date") {
    const reading = readWallClock(textOf(form, "expires_at"), zone, original);
    return "problem" in reading ? refuse("expires_at", reading.problem) : { ok: true, value: reading.iso };
  }
  const days = Number(choice);
  if (!days) return refuse("expiry", "Choose when the key expires.");
  return { ok: true, value: DateTime.now().setZone(zone).plus({ days }).toJSDate().toISOString() };
}
