import { expect, test } from "vitest";
import { forecastRunOut } from "@/lib/features/billing/forecast";

const DAY = 86_400_000;
const now = new Date("2030-01-01T00:00:00Z");
const renewal = (credits) => ({ at: new Date(now.getTime() + 10 * DAY), credits });

test.each([
  ["bought credits", { balance: 500, planCredits: 0, creditsPerDay: 100, renewal: null }, 5],
  [
    "plan credits that end before the renewal",
    { balance: 500, planCredits: 500, creditsPerDay: 100, renewal: renewal(1000) },
    5,
  ],
  [
    "a renewal that comes in time, once",
    { balance: 1500, planCredits: 1000, creditsPerDay: 100, renewal: renewal(1000) },
    25,
  ],
  [
    "unused plan credits that lapse",
    { balance: 9300, planCredits: 9000, creditsPerDay: 100, renewal: renewal(0) },
    13,
  ],
  [
    "an idle workspace whose plan ends",
    { balance: 900, planCredits: 900, creditsPerDay: 0, renewal: renewal(0) },
    10,
  ],
  ["a debt", { balance: -5, planCredits: 0, creditsPerDay: 100, renewal: renewal(1000) }, 0],
  [
    "a plan that covers the rate",
    { balance: 500, planCredits: 500, creditsPerDay: 10, renewal: renewal(1000) },
    null,
  ],
  ["no spending", { balance: 500, planCredits: 0, creditsPerDay: 0, renewal: null }, null],
  ["more than a year's worth", { balance: 400, planCredits: 0, creditsPerDay: 1, renewal: null }, null],
])("%s", (_case, outlook, days) => {
  const runsOut = forecastRunOut(outlook, now);
  expect(runsOut && Math.round((runsOut.getTime() - now.getTime()) / DAY)).toBe(days);
});
