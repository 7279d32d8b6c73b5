import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { seal, unseal } from "@/lib/base/secrets/seal";
import { summarizeStart } from "@/lib/edges/cli/start-summary";

test("any secret can be rotated away, also one with commas, and wherever it stands in the list", () => {
  const secret = fc
    .string({ unit: fc.constantFrom("a", "b", ",", " ", "é"), minLength: 1 })
    .filter((text) => !!text.trim());
  fc.assert(
    fc.property(
      fc.array(secret, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(",", ", "),
      (secrets, separator) => {
        const sealed = secrets.map((AUTH_SECRET) => (applySettings({ AUTH_SECRET }), seal("kept", "test")));
        applySettings({ AUTH_SECRET: "new", AUTH_SECRET_PREVIOUS: secrets.join(separator) });
        expect(sealed.map((value) => unseal(value, "test"))).toEqual(secrets.map(() => "kept"));
      },
    ),
    { seed: 12, numRuns: 60, examples: [[["a,b"], ","]] },
  );
});

test.each([
  ["a,b", /AUTH_SECRET is weak: it has fewer than 32 characters/],
  ["abc".repeat(20), /AUTH_SECRET is weak: it repeats/],
])("the start warns of the secret %s", (AUTH_SECRET, warning) => {
  applySettings({ AUTH_SECRET });
  expect(summarizeStart("api", null, true).text).toMatch(warning);
  applySettings({ AUTH_SECRET: randomBytes(32).toString("base64") });
  expect(summarizeStart("api", null, true).text).not.toMatch(/weak/);
});
