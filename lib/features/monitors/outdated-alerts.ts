import { db } from "@/lib/base/db/client";
import type { MonitorAlert } from "@/lib/base/db/generated/client";

/** Leaves out the alerts about a ceiling that has since been raised or removed, which the monitors end only on their next run. */
export async function withoutOutdated(alerts: MonitorAlert[]): Promise<MonitorAlert[]> {
  const aboutCeilings = alerts.filter(({ kind }) => kind === "ceiling_reached" || kind === "ceiling_near");
  if (aboutCeilings.length === 0) return alerts;
  const budgets = await db().keyBudget.findMany({
    where: { id: { in: aboutCeilings.map(({ budgetId }) => budgetId) } },
  });
  const byId = new Map(budgets.map((budget) => [budget.id, budget]));
  const outdated = new Set(
    aboutCeilings.filter(({ budgetId, reference }) => {
      const { creditCeiling = null, creditsUsed = 0 } = byId.get(budgetId) ?? {};
      return creditCeiling === null || (creditCeiling > reference && creditCeiling > creditsUsed);
    }),
  );
  return alerts.filter((alert) => !outdated.has(alert));
}
