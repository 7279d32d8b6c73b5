import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { pricing } from "@/lib/base/config/pricing";

const folder = mkdtempSync(join(tmpdir(), "hypedata-plans-"));
afterAll(() => {
  applySettings({ PLANS_FILE: undefined });
  rmSync(folder, { recursive: true });
});

function pricingFrom(text) {
  writeFileSync(join(folder, "plans.json"), text);
  applySettings({ PLANS_FILE: join(folder, "plans.json") });
  return pricing();
}

test("the operator's file overrides only what it names", () => {
  const { plans, costs } = pricingFrom(
    '\uFEFF{"plans": {"pro": {"monthly_cents": 5900}}, "costs": {"render": 7}}',
  );
  expect(plans.pro).toEqual({ monthly_cents: 5900, monthly_credits: 100_000, requests_per_second: 100 });
  expect(costs).toMatchObject({ fetch: 1, render: 7 });
});

test("a mistake in it is named", () => {
  expect(() => pricingFrom('{"plans": {"pro": {"monthly_cent": 1}}}')).toThrow(
    /PLANS_FILE\.plans\.pro: .*monthly_cent/,
  );
  expect(() => pricingFrom("{")).toThrow(/PLANS_FILE: cannot be read as JSON/);
});
