import { DateTime } from "luxon";
import { transaction, type Tx } from "@/lib/base/db/client";
import { declareTask } from "@/lib/base/db/queue";
import { notify } from "@/lib/features/notifications/notify";
import { readTimeZone } from "./count-period";
import { PERIOD_ADJECTIVES, type Period } from "./periods";

/** What `queue-budget-alerts.sql` sends, in the transaction of the request that crossed the line. */
export interface BudgetAlert {
  level: "key" | "project";
  /** Of the row in `key_budgets`, or of the project. */
  id: string;
  percent: 80 | 100;
  credits: number;
  period: Period;
  used: number;
  starts_at: string;
  resets_at: string;
}

export const budgetAlertTask = declareTask<BudgetAlert>("budget-alert");

interface Spender {
  id: string;
  name: string;
  workspaceId: string;
}

/** A key's budget is named after the newest of the keys that share it, preferring one that still works. */
function findSpender(tx: Tx, { level, id }: BudgetAlert): Promise<Spender | null> {
  const select = { id: true, name: true, workspaceId: true };
  if (level === "project") return tx.project.findUnique({ where: { id }, select });
  return tx.apiKey.findFirst({
    where: { budgetId: id },
    orderBy: [{ revokedAt: { sort: "desc", nulls: "first" } }, { createdAt: "desc" }],
    select,
  });
}

export function sendBudgetAlert(alert: BudgetAlert): Promise<void> {
  return transaction(async (tx) => {
    const spender = await findSpender(tx, alert);
    if (!spender) return;
    const { level, percent, credits, period, used } = alert;
    const { id, name, workspaceId } = spender;
    const zone = await readTimeZone(tx, workspaceId);
    const reset = DateTime.fromISO(alert.resets_at, { zone, locale: "en-GB" });
    const resets = `${reset.toFormat("d MMMM yyyy 'at' HH:mm")} (${zone})`;
    const budget = `its ${PERIOD_ADJECTIVES[period]} budget`;
    const reached = percent === 100;
    await notify(tx, {
      workspaceId,
      type: reached ? "budget.reached" : "budget.warning",
      severity: reached ? "critical" : "warning",
      title: `The ${level} ${name} has ${reached ? "reached" : "used 80% of"} ${budget}`,
      body: reached
        ? `Requests that cost more than is left are refused until the budget resets on ${resets}. A higher budget works from the next request.`
        : `Once the budget is spent, requests that cost credits are refused until it resets on ${resets}.`,
      facts: [
        {
          label: "Used",
          value: `${used.toLocaleString("en-US")} of ${credits.toLocaleString("en-US")} credits`,
        },
        { label: "Resets", value: resets },
      ],
      path: level === "key" ? `/keys/${id}` : "/settings/projects",
      action: level === "key" ? "Open the key" : "Open projects",
      mode: "live",
      data: {
        level,
        [`${level}_id`]: id,
        percent,
        budget: { credits, period, used, resets_at: reset.toJSDate().toISOString() },
      },
      dedupeKey: ["budget", alert.id, period, Date.parse(alert.starts_at), credits, percent].join(),
    });
  });
}
