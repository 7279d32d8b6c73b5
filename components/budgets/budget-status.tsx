import type { ReactNode } from "react";
import { budgetOutlook } from "@/lib/features/budgets/budget-outlook";
import type { BudgetView } from "@/lib/features/budgets/budget-view";
import { formatCredits, formatNumber } from "../format";
import { RelativeTime } from "../time/time";
import { Gauge } from "../ui/gauge";

export const THIS_PERIOD = { day: "today", week: "this week", month: "this month" };

/** What is left of a budget, and whether that will last until it resets. */
export function BudgetStatus({ budget, label }: { budget: BudgetView; label: string }): ReactNode {
  const { left, state, runs_out_at: runsOutAt } = budgetOutlook(budget);
  const reset = <RelativeTime value={budget.resets_at} />;
  return (
    <div className="text-dense space-y-1.5 whitespace-normal">
      <p>
        <span className="font-medium tabular-nums">{formatNumber(left)}</span> of{" "}
        {formatCredits(budget.credits)} left {THIS_PERIOD[budget.period]}
      </p>
      <Gauge label={`Share of ${label} spent`} value={budget.used} max={budget.credits} />
      <p
        className={`text-xs ${state === "spent" ? "text-danger" : runsOutAt ? "text-warning" : "text-muted"}`}
      >
        {state === "spent" && "Spent. "}
        {runsOutAt && (
          <>
            At this pace it runs out <RelativeTime value={runsOutAt} />.{" "}
          </>
        )}
        {state === "on_track" && budget.used > 0 && "At this pace it will last. "}
        Resets {reset}.
      </p>
    </div>
  );
}
