import fc from "fast-check";
import { expect, test } from "vitest";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { cover, QUARTER_MS } from "@/lib/features/usage/storage/layout";
import { previousRange, resolveRange } from "@/lib/features/usage/usage-range";

const iso = (time) => new Date(time).toISOString().replace(":00.000", "");
const spanOf = ({ from, to }) => [iso(from), iso(to)];

test("any span is covered exactly, by a few aligned pieces", () => {
  const property = fc.property(fc.nat(3_000_000), fc.integer({ min: 1, max: 40_000 }), (first, count) => {
    const pieces = cover({ from: first * QUARTER_MS, to: (first + count) * QUARTER_MS });
    let reached = first * QUARTER_MS;
    for (const { from, to, minutes } of pieces) {
      expect([from, from % (minutes * MINUTE_MS), to % (minutes * MINUTE_MS)]).toEqual([reached, 0, 0]);
      reached = to;
    }
    expect(reached).toBe((first + count) * QUARTER_MS);
    expect(pieces.length).toBeLessThanOrEqual(7);
  });
  fc.assert(property, { seed: 6 });
});

test("a range widens to quarter-hours, and Kathmandu's hours begin at a quarter past", () => {
  const range = resolveRange({
    from: "2025-05-01T10:07Z",
    to: "2025-05-01T11:16Z",
    interval: "hour",
    tz: "Asia/Kathmandu",
  });
  expect(spanOf(range)).toEqual(["2025-05-01T10:00Z", "2025-05-01T11:30Z"]);
  expect(range.boundaries.map(iso)).toEqual([
    "2025-05-01T09:15Z",
    "2025-05-01T10:15Z",
    "2025-05-01T11:15Z",
    "2025-05-01T12:15Z",
  ]);
});

test("where the clocks skip midnight, the next day begins at midnight again", () => {
  const { boundaries } = resolveRange({ from: "2025-09-06", to: "2025-09-08", tz: "America/Santiago" });
  expect(boundaries.map(iso)).toEqual([
    "2025-09-06T04:00Z",
    "2025-09-07T04:00Z",
    "2025-09-08T03:00Z",
    "2025-09-09T03:00Z",
  ]);
});

test("the period before ends at the same local time of day, across a change of clocks", () => {
  const range = resolveRange({ range: "7d", to: "2025-04-01 12:00", tz: "Europe/Berlin" });
  expect(spanOf(range)).toEqual(["2025-03-25T23:00Z", "2025-04-01T10:00Z"]);
  expect(spanOf(previousRange(range))).toEqual(["2025-03-18T23:00Z", "2025-03-25T11:00Z"]);
});

test.each([
  ["1h", "15m", 5],
  ["24h", "hour", 24],
  ["7d", "day", 7],
  ["90d", "day", 90],
  ["13mo", "month", 13],
] as const)(
  "%s is drawn by the %s, in %i points, and so is the period before",
  (preset, interval, points) => {
    const range = resolveRange({ range: preset, to: "2025-12-31T12:20Z", interval: "auto" });
    expect([range.interval, range.boundaries.length - 1, previousRange(range).boundaries.length - 1]).toEqual(
      [interval, points, points],
    );
  },
);
