import type { ReactNode } from "react";
import type { Budget } from "@/lib/features/budgets/budget-view";
import type { Period } from "@/lib/features/budgets/periods";
import { FieldGroup } from "../forms/field";
import { Input, Select } from "../forms/inputs";

const PERIOD_LABELS: Record<Period, string> = {
  day: "credits a day",
  week: "credits a week",
  month: "credits a month",
};

export function BudgetField({ budget, hint }: { budget?: Budget | null; hint: string }): ReactNode {
  return (
    <FieldGroup name="budget" label="Budget" hint={hint} className="grid-cols-2">
      <Input
        name="budget"
        aria-label="Budget in credits"
        inputMode="numeric"
        placeholder="No budget"
        defaultValue={budget?.credits}
      />
      <Select
        name="budget_period"
        aria-label="Budget period"
        defaultValue={budget?.period ?? "month"}
        options={Object.entries(PERIOD_LABELS).map(([value, label]) => ({ value, label }))}
      />
    </FieldGroup>
  );
}
