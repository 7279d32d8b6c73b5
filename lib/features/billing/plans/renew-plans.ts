import { db, transaction } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { repairRepeatedDebt } from "../repairs/repair-repeated-debt";
import { settlePlan } from "./settle-plan";

/**
 * Renews free months and ends paid plans that were cancelled or ran out of grace. After an upgrade it also visits each
 * paying workspace once, to repair its balance. Needs no Stripe.
 */
export async function renewPlans(signal: AbortSignal): Promise<{ settled: number; failed: number }> {
  const now = new Date();
  const due = await db().$queryRaw<{ id: string }[]>`
    SELECT w.workspace_id AS id FROM wallets w JOIN workspaces s ON s.id = w.workspace_id
    WHERE w.period_ends_at <= ${now} AND s.deleted_at IS NULL AND NOT EXISTS (
      SELECT FROM plan_periods p
      WHERE p.workspace_id = w.workspace_id AND p.unused_credits IS NULL AND p.stops_at > ${now})
    UNION
    SELECT workspace_id FROM billing_accounts a JOIN workspaces s ON s.id = a.workspace_id
    WHERE customer_id IS NOT NULL AND NOT debts_reviewed AND s.deleted_at IS NULL`;
  let failed = 0;
  for (const { id } of due) {
    signal.throwIfAborted();
    await transaction(async (tx) => {
      await repairRepeatedDebt(tx, id);
      await settlePlan(tx, id);
    }).catch((error: unknown) => {
      failed += 1;
      log.error({ err: error, workspace_id: id }, "could not renew a plan");
    });
  }
  return { settled: due.length - failed, failed };
}
