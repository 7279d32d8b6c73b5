import { DateTime } from "luxon";
import { describe, expect, it } from "vitest";
import { withoutSecrets } from "@/components/filters/without-secrets";
import { formatMilliseconds, formatMoney } from "@/components/format";
import { formatCountdown, formatRelative, formatTime, type TimeStyle } from "@/components/time/format-time";
import { mintToken, newKeyId } from "@/lib/features/keys/token";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

describe("a search", () => {
  const id = newKeyId();
  const token = mintToken("live", id);

  it.each([
    ["alone", token],
    ["in a header", `Authorization: Bearer ${token}\r\n`],
    ["in a line of .env", `HYPEDATA_KEY="${token}"`],
    ["twice", `${token} ${token}`],
    ["cut short", token.slice(0, 25)],
    ["percent-encoded", token.replaceAll("_", "%5F")],
    ["without its prefix", token.slice("hd_live_".length)],
  ])("holding a key %s becomes the key's id", (_, pasted) => {
    expect(withoutSecrets(pasted)).toBe(id);
  });

  it.each(["Production crawler", "0123456789abcdef0123456789abcdef"])("for %j stays as it is", (text) => {
    expect(withoutSecrets(` ${text} `)).toBe(text);
  });
});

it.each([
  [-59_000, "just now"],
  [3000, "just now"],
  [40_000, "in under a minute"],
  [-MINUTE, "1 minute ago"],
  [-59.7 * MINUTE, "1 hour ago"],
  [23.8 * HOUR, "in 1 day"],
  [90 * DAY - MINUTE, "in 90 days"],
  [-200 * DAY, "7 months ago"],
  [-1100 * DAY, "3 years ago"],
])("a time %d ms from now is %j", (offset, text) => {
  expect(formatRelative(offset, 0)).toBe(text);
});

it("counts down to zero and no further", () => {
  expect([DAY + HOUR, HOUR + 5000, 1, -1].map(formatCountdown)).toEqual([
    "1d 1h 0m",
    "1h 0m 05s",
    "0m 01s",
    "0m 00s",
  ]);
});

it("names the zone of an exact time", () => {
  const iso = "2030-07-01T12:00:05Z";
  expect(formatTime(iso, "Europe/Berlin", "exact")).toBe("Jul 1, 2030, 14:00:05 Europe/Berlin (UTC+02:00)");
  expect(formatTime(iso, "UTC", "exact")).toBe("Jul 1, 2030, 12:00:05 UTC");
});

it.each(["Europe/London", "America/St_Johns", "Asia/Kathmandu", "Pacific/Kiritimati"])(
  "writes times in %s as Luxon does",
  (zone) => {
    const patterns = {
      date: "LLL d, yyyy",
      day: "LLL d",
      clock: "HH:mm",
      minute: "LLL d, yyyy, HH:mm",
      second: "LLL d, HH:mm:ss",
      exact: "LLL d, yyyy, HH:mm:ss z '(UTC'ZZ')'",
    };
    for (const iso of ["2030-01-01T00:00:00Z", "2030-09-30T23:05:09.999Z", "2030-10-27T01:30:00Z"]) {
      for (const [style, pattern] of Object.entries(patterns)) {
        expect(formatTime(iso, zone, style as TimeStyle)).toBe(
          DateTime.fromISO(iso, { zone, locale: "en-US" }).toFormat(pattern),
        );
      }
    }
    expect(formatTime("2030-09-01", zone, "date")).toBe("Sep 1, 2030");
  },
);

it("writes money in its currency's own units", () => {
  expect([formatMoney(4900), formatMoney(123_450), formatMoney(500, "jpy")]).toEqual([
    "$49",
    "$1,234.50",
    "¥500",
  ]);
});

it("writes long waits in seconds", () => {
  expect([120.4, 999.6, 12_340].map(formatMilliseconds)).toEqual(["120 ms", "1.0 s", "12.3 s"]);
});
