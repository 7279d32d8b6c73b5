import { expect, it } from "vitest";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { judgeCallers } from "@/lib/features/rotation/judge-callers";

const ROTATED = Date.parse("2030-03-01T12:00:00Z");
const IP = "203.0.113.10";

/** Times are counted from the rotation. */
function use(keyId, first, last, longestGapMs = MINUTE_MS, userAgent = "shop") {
  return { keyId, ip: IP, userAgent, first: ROTATED + first, last: ROTATED + last, longestGapMs };
}

function judge(now, uses, refusedAt = []) {
  const refusals = new Map([[IP, refusedAt.map((time) => ROTATED + time)]]);
  return judgeCallers(
    { oldKeyId: "old", newKeyIds: ["new"], replacedAt: ROTATED, uses, refusals },
    ROTATED + now,
  );
}

const statuses = (...given: Parameters<typeof judge>) => judge(...given).map(({ status }) => status);
const waitsFor = (uses) => judge(0, uses)[0].mayReturnUntil - ROTATED;
const MONTH_AGO = -30 * DAY_MS;

it("calls a caller moved although a request with the old key was still on its way", () => {
  expect(statuses(MINUTE_MS, [use("old", MONTH_AGO, 3000), use("new", 1000, MINUTE_MS)])).toEqual(["moved"]);
});

it("notices a caller that went back to the old key, or uses both", () => {
  expect(statuses(HOUR_MS, [use("old", MONTH_AGO, HOUR_MS), use("new", 0, 1000)])).toEqual(["still_calling"]);
  expect(statuses(HOUR_MS, [use("old", MONTH_AGO, 55 * MINUTE_MS), use("new", 0, HOUR_MS)])).toEqual([
    "still_calling",
  ]);
});

it("counts a refused request as a call, by whoever at that address has not moved", () => {
  const moved = [use("old", MONTH_AGO, 0), use("new", 1000, 2000)];
  expect(statuses(3000, moved, [2500, 2400])).toEqual(["still_calling"]);
  expect(statuses(3000, moved, [2500, 500])).toEqual(["moved"]);
  expect(judge(3000, [...moved, use("old", MONTH_AGO, 0, MINUTE_MS, "cron")], [2500, 2400])).toMatchObject([
    { user_agent: "cron", status: "still_calling" },
    { user_agent: "shop", status: "moved" },
  ]);
});

it("leaves out a caller that had stopped before the rotation", () => {
  expect(judge(0, [use("old", MONTH_AGO, -DAY_MS)])).toEqual([]);
  expect(judge(0, [use("old", -9 * DAY_MS, -9 * DAY_MS)])).toEqual([]);
});

it("waits for an hourly job to miss an hour, and a nightly job a night", () => {
  expect(waitsFor([use("old", MONTH_AGO, 0, HOUR_MS)])).toBe(90 * MINUTE_MS);
  expect(waitsFor([use("old", MONTH_AGO, 0, DAY_MS)])).toBe(30 * HOUR_MS + 15 * MINUTE_MS);
});

it("waits eight days for a caller whose habits are unknown", () => {
  expect(waitsFor([use("old", -DAY_MS, 0)])).toBe(8 * DAY_MS);
  expect(waitsFor([use("old", MONTH_AGO, 0, 0, null)])).toBe(8 * DAY_MS);
});

it("recognises a monthly job that called each key only once", () => {
  expect(waitsFor([use("earlier", MONTH_AGO, MONTH_AGO, 0), use("old", 0, 0, 0)])).toBeGreaterThan(
    31 * DAY_MS,
  );
});
