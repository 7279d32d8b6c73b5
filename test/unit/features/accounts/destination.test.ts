import fc from "fast-check";
import { expect, test } from "vitest";
import { safeDestination } from "@/lib/features/accounts/destination";

test.each(["/", "/keys", "/keys/key_abc?workspace=ws_1&q=a%20b"])("%s is kept", (path) => {
  expect(safeDestination(path)).toBe(path);
});

test.each([
  "https://other.example",
  "//other.example",
  "/\\other.example",
  "/\t/other.example",
  "/.//other.example",
  "javascript:alert(1)",
  "keys",
  "",
  undefined,
  ["/keys"],
])("%j becomes the front page", (wanted) => {
  expect(safeDestination(wanted)).toBe("/");
});

test("no destination leaves the site", () => {
  const piece = fc.constantFrom(
    "/",
    "\\",
    ".",
    "..",
    "%2f",
    "%2e",
    "\t",
    "\n",
    "@",
    ":",
    "?",
    "#",
    "other.example",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      expect(new URL(safeDestination(`/${pieces.join("")}`), "https://app.example").origin).toBe(
        "https://app.example",
      );
    }),
    { seed: 1, numRuns: 2000 },
  );
});
