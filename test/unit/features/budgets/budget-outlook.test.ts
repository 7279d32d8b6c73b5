import { expect, test } from "vitest";
import { budgetOutlook } from "@/lib/features/budgets/budget-outlook";

// February in Auckland, ten days in.
const february = (used) => ({ credits: 1000, period: "month", used, resets_at: "2031-02-28T11:00:00.000Z" });
const now = Date.parse("2031-02-10T11:00Z");

test("a budget runs out when this period's pace says so", () => {
  expect(budgetOutlook(february(500), now)).toEqual({
    left: 500,
    share_used: 0.5,
    state: "running_out",
    runs_out_at: "2031-02-20T11:00:00.000Z",
  });
});

test.each([
  [0, "on_track", 1000],
  [300, "on_track", 700],
  [1200, "spent", 0],
])("with %i used it is %s", (used, state, left) => {
  expect(budgetOutlook(february(used), now)).toMatchObject({ state, left, runs_out_at: null });
});
