import { expect, test } from "vitest";
import { csvLines } from "@/lib/base/csv/csv-lines";
import { creditAmount } from "@/lib/base/input/credits";
import { readInstant } from "@/lib/base/input/instant";
import { readBounds } from "@/lib/base/input/time-bounds";

test.each([
  "2030-01-31T09:00:00Z",
  " 2030-01-31t09:00z ",
  "2030-01-31 09:00:00 UTC",
  "2030/01/31 10:00+01:00",
  "2030/1/31 09:00Z",
  "2030-01-31 14:45:00 +0545",
  "2030-01-31T10:00:00 01:00",
  "2030-01-31T04:00:00.000-05",
])("the time %j is read", (text) => {
  expect(readInstant(text)).toEqual(new Date("2030-01-31T09:00:00Z"));
});

test("a bare date or local time is read in the given zone", () => {
  expect(readInstant("2030-01-31")).toEqual(new Date("2030-01-31T00:00:00Z"));
  expect(readInstant("2030-01-31", "Asia/Kathmandu")).toEqual(new Date("2030-01-30T18:15:00Z"));
  expect(readInstant("2030-07-01 12:00", "Europe/Berlin")).toEqual(new Date("2030-07-01T10:00:00Z"));
});

test.each([
  ["03/04/2030", /ambiguous/],
  ["2030-01-31T09:00", /no zone/],
  ["2030-02-30", /such as/],
  ["1893456000", /such as/],
  ["tomorrow", /such as/],
])("the time %j is refused with its reason", (text, why) => {
  expect(readInstant(text).problem).toMatch(why);
});

test.each([
  ["2030-01-31", undefined, "2030-02-01T00:00:00Z"],
  ["2030-1-5", undefined, "2030-01-06T00:00:00Z"],
  ["2030-03-31", "Europe/Berlin", "2030-03-31T22:00:00Z"],
  ["2030-01-31T09:00:00.123456", undefined, "2030-01-31T09:00:00.123Z"],
  ["2030-01-31 09:00", "Europe/Berlin", "2030-01-31T08:00:00Z"],
])("a filter up to %s in the zone %s ends at %s", (to, tz, end) => {
  expect(readBounds({ to, tz })).toEqual({ from: undefined, to: Date.parse(end) });
});

test("credits may be typed with grouping, unless that is ambiguous", () => {
  for (const typed of [
    1_200_000,
    "1200000",
    " 1,200,000 ",
    "1 200 000",
    "1\u202F200\u202F000",
    "1'200'000",
  ]) {
    expect(creditAmount.parse(typed)).toBe(1_200_000);
  }
  for (const typed of ["1.000", "1,5", "", "1e3", -1, 0.5, true])
    expect(creditAmount.safeParse(typed).success).toBe(false);
});

test("CSV keeps formulas as text and negative numbers as numbers", async () => {
  let text = "";
  for await (const chunk of csvLines(
    ["name", "n"],
    [
      [
        ["=1+1", -5],
        ['a,"b"\nc', null],
        ["@x", false],
      ],
    ],
  ))
    text += chunk;
  expect(text).toBe(`name,n\r\n'=1+1,-5\r\n"a,""b""\nc",\r\n'@x,false\r\n`);
});
