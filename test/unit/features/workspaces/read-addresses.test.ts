import { expect, test } from "vitest";
import { addressList, readAddresses } from "@/lib/features/workspaces/read-addresses";

test.each([
  "a@example.com,b@example.com",
  " a@example.com ;; b@example.com; ",
  "a@example.com b@example.com",
  "\ufeffA@Example.com\r\n\r\nb@example.com\ra@example.com\n",
  "Ann Example <a@example.com>, Bo<b@example.com>",
  '"Example, Ann" <a@example.com>; "old@example.com" <b@example.com>',
  "Example, Ann <a@example.com>; Example, Bo <b@example.com>",
  "J.Doe <a@example.com>, Ops example.com <b@example.com>",
  "old@example.com <a@example.com>, <b@example.com>",
  "Ann <a@example.com> Bo <b@example.com>",
  "Ann < a@example.com >, b@example.com",
  "To: a@example.com\nCc:b@example.com",
  "'a@example.com', “b@example.com”",
  '["a@example.com","b@example.com"]',
  "mailto:a@example.com?subject=Hi, <MAILTO:b%40example.com>",
  "[a@example.com](mailto:a@example.com) b@example.com<mailto:b@example.com>",
  "Ann\tExample\ta@example.com\nBo\tExample\tb@example.com",
  "Name,Email\nAnn,a@example.com\nBo,b@example.com",
  "- a@example.com (Ann)\n2. b@example.com.",
  "a@example.com and b@example.com",
  "ａ＠example.com，\u200bb@example.com\u00a0",
])("%j holds two addresses", (pasted) => {
  expect(readAddresses(pasted)).toEqual({ addresses: ["a@example.com", "b@example.com"], unreadable: [] });
});

test("an apostrophe or a plus inside an address stays", () => {
  expect(readAddresses("o'example+tag@example.com").addresses).toEqual(["o'example+tag@example.com"]);
});

test.each([
  ["a@example.com, b@example", "b@example"],
  ["a@example.com, b.example.com", "b.example.com"],
  ["a@example.com b.example.com", "b.example.com"],
  ["a@example.com, bo", "bo"],
  ["a@example.com\nBo Example", "Bo Example"],
  ["Ann <a.example.com>", "a.example.com"],
  ["a@example.comb@example.com", "a@example.comb@example.com"],
  ["a\0@example.com", "a\0@example.com"],
])("in %j, %j is named", (pasted, entry) => {
  expect(readAddresses(pasted).unreadable).toEqual([entry]);
});

test.each([
  [" ,; ", "at least one"],
  ["a@example.com b@example.com c@example.com", "at most 2 addresses"],
  ["<".repeat(20_001), "at most 20000 characters"],
  ["1,2,3,4,5,6,7", "“5” and 2 more"],
])("a list is refused with its reason (%#)", (pasted, reason) => {
  expect(addressList(2).safeParse(pasted).error.issues[0].message).toContain(reason);
});
