import { z } from "zod";
import type { KeyBudget } from "@/lib/base/db/generated/client";
import { creditAmount } from "@/lib/base/input/credits";
import { oneOf } from "@/lib/base/input/fields";
import { periodAround, PERIODS, type Period } from "./periods";

export const budgetInput = z.strictObject({ credits: creditAmount, period: oneOf(PERIODS) });
export type Budget = z.output<typeof budgetInput>;

export const budgetField = budgetInput
  .nullish()
  .describe("Credits for each calendar day, week or month in the workspace's time zone. null is none.");

export const budgetSchema = z
  .object({
    credits: z.int(),
    period: z.enum(PERIODS),
    used: z.int().describe("In the current period, net of refunds."),
    resets_at: z.iso.datetime(),
  })
  .meta({ id: "Budget" });
export type BudgetView = z.output<typeof budgetSchema>;

/** The columns that a key's and a project's budget share. */
export type BudgetRow = Pick<KeyBudget, "periodLimit" | "period" | "periodEnd" | "periodUsed">;

export function toBudgetView(
  row: BudgetRow | null | undefined,
  zone: string,
  now = new Date(),
): BudgetView | null {
  if (!row?.periodEnd || row.periodLimit === null) return null;
  const period = row.period as Period;
  // The row moves on to a new period only at its first request.
  const hasReset = now >= row.periodEnd;
  return {
    credits: Number(row.periodLimit),
    period,
    used: hasReset ? 0 : Number(row.periodUsed),
    resets_at: (hasReset
      ? new Date(periodAround(now.getTime(), period, zone).end)
      : row.periodEnd
    ).toISOString(),
  };
}

/** What was chosen, without what has been spent. */
export function budgetSetting(budget: Budget | null): Budget | null {
  return budget && { credits: budget.credits, period: budget.period };
}

/** Whether `after` can allow spending that `before` refuses. Only a day lies wholly within a longer period. */
export function loosensBudget(before: Budget | null, after: Budget | null): boolean {
  if (!before || !after) return before !== null;
  return after.credits > before.credits || (after.period !== before.period && before.period !== "day");
}
