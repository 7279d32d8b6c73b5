import { expect, test } from "vitest";
import { keyFields } from "@/lib/features/keys/key-fields";

const read = (given) => keyFields.ip_allowlist.safeParse(given);

test.each(["- ", "-", "• ", "* ", "– ", "  + ", "1. ", "2) "])(
  "a list with the bullet %j is read",
  (bullet) => {
    expect(read(`${bullet}203.0.113.9\r\n${bullet}2001:db8::/32`).data).toEqual([
      "203.0.113.9/32",
      "2001:db8::/32",
    ]);
  },
);

test.each(
  ["# office 203.0.113.9, 198.51.100.7", ",", "[]", "•", [["# office"]]].map((given) => [given].flat()),
)("%j holds no address, so it is refused rather than opening the key to everyone", (given) =>
  expect(read(given).error.issues[0].message).toContain("holds no address"),
);

test("a range or a wildcard is not taken for a bullet, and a blank list still means anywhere", () => {
  for (const given of ["203.0.113.1 - 203.0.113.9", "*", "-"])
    expect(read(given).error.issues[0].message).toContain("range");
  for (const given of ["", " \n", []]) expect(read(given).data).toEqual([]);
});
