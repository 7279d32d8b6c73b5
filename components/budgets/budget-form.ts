import type { Budget } from "@/lib/features/budgets/budget-view";
import { textOf } from "../forms/text-of";

/** A budget as it was typed. The operation reads the number. */
export type TypedBudget = { credits: string; period: string } | null;

/** Reads the controls of `BudgetField`. */
export function readBudget(form: FormData): TypedBudget {
  const credits = textOf(form, "budget");
  return credits ? { credits, period: textOf(form, "budget_period") } : null;
}

/** What `readBudget` gives while the field is untouched. */
export function asTypedBudget(budget: Budget | null): TypedBudget {
  return budget && { credits: String(budget.credits), period: budget.period };
}
