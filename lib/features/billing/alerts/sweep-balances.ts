import { db } from "@/lib/base/db/client";
import { autoTopUpTask, checkBalanceTask, queueOnce } from "../tasks";
import { dearestRequest } from "./levels";

/**
 * Queues the checks that no crossing will: a lost job, a cap that a new month has lifted, a remainder too small for
 * the requests that are being refused. Also takes up top-ups whose worker died.
 */
export async function sweepBalances(): Promise<number> {
  const due = await db().$queryRaw<{ id: string }[]>`
    SELECT w.workspace_id AS id FROM wallets w
    JOIN workspaces s ON s.id = w.workspace_id AND s.deleted_at IS NULL
    LEFT JOIN billing_accounts a USING (workspace_id)
    WHERE a.balance_level IS NULL OR w.balance < w.watch_below
      OR (a.auto_top_up_enabled AND a.auto_top_up_pause IS NULL AND w.balance < a.auto_top_up_below)
      OR (a.balance_level <> 'empty' AND w.balance < ${dearestRequest()} AND EXISTS (
        SELECT FROM usage_buckets b WHERE b.workspace_id = w.workspace_id AND b.mode = 'live'
          AND b.start > now() - interval '30 minutes' AND b.outcome = 'workspace_balance'))`;
  for (const { id } of due) await queueOnce(db(), checkBalanceTask, id);
  const inFlight = await db().payment.findMany({ where: { kind: "auto_top_up", status: "open" } });
  for (const { workspaceId } of inFlight) await queueOnce(db(), autoTopUpTask, workspaceId);
  return due.length;
}
