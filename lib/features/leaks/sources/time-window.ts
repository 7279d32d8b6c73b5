/** Covers clocks that differ, and rows that appear in a list some time after their stamp. */
const OVERLAP_MS = 5 * 60_000;

/** The cursor of a source that is listed by time, in epoch milliseconds. */
export interface TimeCursor {
  startedAt: number;
  readUntil: number;
}

export function startingNow(): TimeCursor {
  const now = Date.now();
  return { startedAt: now, readUntil: now };
}

/** Where the next listing begins: a little before the last one ended, and never before the source's first run. */
export function windowStart({ startedAt, readUntil }: TimeCursor): number {
  return Math.max(startedAt, readUntil - OVERLAP_MS);
}

/** ISO 8601 in whole seconds, rounded down, which every service accepts. */
export function isoSeconds(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, "Z");
}
