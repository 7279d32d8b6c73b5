import { expect, test } from "vitest";
import { readKeyForm } from "@/app/(dashboard)/keys/_components/read-key-form";
import { creditAmount } from "@/lib/base/input/credits";
import { readTypedNumber } from "@/lib/base/input/typed-number";
import { dollarsUpTo } from "@/lib/features/billing/top-ups/dollars";

test.each([
  ["2000", 2000],
  [" 2,000 ", 2000],
  ["2\u202f000", 2000],
  ["2'000", 2000],
  ["1,00,000", 100_000],
  ["1.000.000", 1_000_000],
  ["２０００", 2000],
  ["2,5", undefined],
  ["1,000.500", undefined],
  ["2e3", undefined],
  ["0x10", undefined],
  ["", undefined],
])("%j is %s", (typed, value) => {
  expect(readTypedNumber(typed).value).toBe(value);
});

test("every number field names the two meanings of 2.000", () => {
  const form = new FormData();
  form.set("expiry", "never");
  form.set("rate_limit", "2.000");
  const messages = [
    readKeyForm(form).fields.rate_limit,
    creditAmount.safeParse("2.000").error.issues[0].message,
    dollarsUpTo(10_000).safeParse("$2.000").error.issues[0].message,
  ];
  const named = "“2.000” could mean 2 or 2000. Type it without the point.";
  expect(messages).toEqual([named, named, `${named} Use whole dollars, from $10 to $10,000.`]);
});
