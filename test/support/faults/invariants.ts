import { expect } from "vitest";
import { refundAbandoned } from "@/lib/features/admission/refund-abandoned";
import { db } from "@/lib/base/db/client";
import { reconcile } from "@/lib/features/ledger/reconcile";

/** Long enough for a job whose worker lost its connection to be freed and run again. */
const PATIENCE = { timeout: 240_000, interval: 250 };

async function wrongCharges(costs) {
  const rows = await db().$queryRaw`
    SELECT id, sum(cost - refunded)::int AS credits, count(*)::int AS copies, bool_or(outcome = 'pending') AS pending
    FROM request_log WHERE id = ANY (${[...costs.keys()]}) GROUP BY id`;
  const stored = new Map(rows.map((row) => [row.id, row]));
  return [...costs]
    .map(([id, expected]) => ({ id, expected, credits: 0, copies: 0, ...stored.get(id) }))
    .filter(
      ({ expected, credits, copies, pending }) =>
        credits !== expected || copies > 1 || (pending && expected > 0),
    );
}

/** Budgets that were passed, or whose count is not what the request log holds for their period. */
export function wrongBudgets() {
  return db().$queryRaw`
    SELECT * FROM (
      SELECT id, period_limit, period_used, (
        SELECT coalesce(sum(cost - refunded), 0) FROM request_log
        WHERE key_id IN (SELECT id FROM api_keys WHERE budget_id = budget.id) AND created_at >= period_start
      ) AS logged FROM key_budgets budget
      UNION ALL
      SELECT project_id, period_limit, period_used, (
        SELECT coalesce(sum(cost - refunded), 0) FROM request_log
        WHERE workspace_id = budget.workspace_id AND project_id = budget.project_id AND created_at >= period_start
      ) FROM project_budgets budget
    ) budgets WHERE period_used <> logged OR period_used > period_limit`;
}

/** What must hold after any fault, given all that the callers were `told`. */
export async function expectExactness(rig, told) {
  expect([...told.costs.values()].filter((credits) => credits > 0).length).toBeGreaterThan(20);
  expect(new Set(told.replies.map(({ status }) => status))).not.toContain(500);

  // Every acknowledged charge is stored once, and whoever was refused or refunded pays nothing.
  await expect.poll(() => wrongCharges(told.costs), PATIENCE).toEqual([]);
  await refundAbandoned(new Date(Date.now() + 3_600_000));
  expect(await db().requestLog.count({ where: { outcome: "pending" } })).toBe(0);

  const repeated = await db().$queryRaw`
    SELECT sum(cost - refunded)::int AS credits FROM request_log
    WHERE workspace_id = ${told.workspaceId} AND endpoint = ANY (${told.repeated}) GROUP BY endpoint`;
  expect(repeated).toEqual(told.repeated.map(() => ({ credits: 1 })));

  expect(await db().$queryRaw`SELECT * FROM wallets WHERE balance < 0`).toEqual([]);
  expect(await db().$queryRaw`SELECT * FROM key_budgets WHERE credits_used > credit_ceiling`).toEqual([]);
  expect(await wrongBudgets()).toEqual([]);
  expect(told.afterRevocation.filter((code) => code !== "revoked" && code !== "unavailable")).toEqual([]);
  expect((await reconcile()).differences).toEqual([]);

  const unannounced = () => {
    const announced = new Set(rig.receiver.bodies().map((event) => event.data.key.id));
    return told.revokedKeys.filter((id) => !announced.has(id));
  };
  await expect.poll(unannounced, PATIENCE).toEqual([]);
}
