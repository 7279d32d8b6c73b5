import { db } from "@/lib/base/db/client";
import { readRevenue, type Revenue } from "@/lib/features/billing/operator/read-revenue";
import { findProblems, type Problem } from "./health/find-problems";
import { readHealth, type Health } from "./health/read-health";
import { authorizeOperator, type Operator } from "./operator";
import { readTrafficSummary, startOfPeriod, SUMMARY_DAYS, type TrafficSummary } from "./traffic-summary";

/** The installation's last 30 days. */
export interface Business {
  sign_ups: number;
  accounts: number;
  workspaces: number;
  revenue: Revenue;
  traffic: TrafficSummary;
}

export async function readBusiness(operator: Operator): Promise<Business> {
  authorizeOperator(operator);
  const from = new Date(startOfPeriod(SUMMARY_DAYS));
  const [signUps, accounts, workspaces, revenue, traffic] = await Promise.all([
    db().user.count({ where: { createdAt: { gte: from }, deletedAt: null } }),
    db().user.count({ where: { deletedAt: null } }),
    db().workspace.count({ where: { deletedAt: null } }),
    readRevenue(from),
    readTrafficSummary(),
  ]);
  return { sign_ups: signUps, accounts, workspaces, revenue, traffic };
}

export async function inspectHealth(operator: Operator): Promise<Health & { problems: Problem[] }> {
  authorizeOperator(operator);
  const health = await readHealth();
  return { ...health, problems: findProblems(health) };
}
