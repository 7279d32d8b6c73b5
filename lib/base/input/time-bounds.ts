import { DateTime } from "luxon";
import { invalidFields } from "@/lib/base/errors/app-error";
import { readInstant } from "./instant";

interface TimeFilter {
  from?: string;
  to?: string;
  tz?: string;
}

function readBound(field: "from" | "to", { [field]: text, tz = "UTC" }: TimeFilter): number | undefined {
  if (!text) return undefined;
  if (text.toLowerCase() === "now") return Date.now() + 1;
  const read = readInstant(text, tz);
  if (!(read instanceof Date)) throw invalidFields({ [field]: read.problem });
  if (field === "from" || text.length > "2030-01-31".length) return read.getTime();
  return DateTime.fromJSDate(read, { zone: tz }).plus({ days: 1 }).startOf("day").toMillis();
}

/** A filter's first instant and the first after it, in milliseconds. A bare date as `to` includes that day. */
export function readBounds(filter: TimeFilter): { from?: number; to?: number } {
  const [from, to] = [readBound("from", filter), readBound("to", filter)];
  if (from !== undefined && to !== undefined && to <= from) {
    throw invalidFields({ to: "The end must come after the start." });
  }
  return { from, to };
}
