import type { Actor } from "@/lib/base/access/actor";
import { db, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { DAY_MS } from "@/lib/base/time/durations";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { QUARTER_MINUTES, smallestShape } from "@/lib/features/usage/storage/layout";
import { loosensBudget, toBudgetView, type Budget, type BudgetView } from "./budget-view";
import { readTimeZone } from "./count-period";

/** A budget looks back over its own period and the one before. */
const TRANSFERS_KEPT_MS = 64 * DAY_MS;

/** By project id, for the projects that have a budget. */
export async function readProjectBudgets(
  tx: Tx,
  workspaceId: string,
): Promise<Map<string, BudgetView | null>> {
  const rows = await tx.projectBudget.findMany({ where: { workspaceId } });
  const zone = rows.length > 0 ? await readTimeZone(tx, workspaceId) : "UTC";
  return new Map(rows.map((row) => [row.projectId, toBudgetView(row, zone)]));
}

export async function refuseLooseningOwnProject(
  tx: Tx,
  actor: Actor,
  project: { id: string; budget: Budget | null },
  after: Budget | null,
): Promise<void> {
  if (actor.kind !== "key" || !loosensBudget(project.budget, after)) return;
  if ((await tx.apiKey.count({ where: { id: actor.keyId, projectId: project.id } })) === 0) return;
  throw new AppError(
    "forbidden",
    "A key cannot raise or remove the budget of its own project. Ask an owner, or use an admin key of another project.",
  );
}

/** Call when a key moves: what it has spent stays with the project where it was spent. It locks the wallet. */
export async function leaveSpendBehind(
  tx: Tx,
  key: { id: string; workspaceId: string; projectId: string },
  newProjectId: string,
): Promise<void> {
  await lockWallet(tx, key.workspaceId);
  const since = new Date(Date.now() - TRANSFERS_KEPT_MS);
  await tx.$executeRaw`
    INSERT INTO project_spend_transfers AS stored (project_id, start, credits)
    SELECT project_id, start, sum(sign * credits) FROM (
      SELECT start, credits FROM usage_rollups
      WHERE key_id = ${key.id} AND shape = ${smallestShape(["key_id"])} AND minutes = ${QUARTER_MINUTES} AND start >= ${since}
      UNION ALL
      SELECT start, credits FROM usage_buckets
      WHERE workspace_id = ${key.workspaceId} AND mode = 'live' AND key_id = ${key.id} AND start >= ${since}
    ) spent, (VALUES (${key.projectId}, 1), (${newProjectId}, -1)) side (project_id, sign)
    WHERE credits <> 0 GROUP BY project_id, start
    ON CONFLICT (project_id, start) DO UPDATE SET credits = stored.credits + excluded.credits`;
}

export async function dropOldTransfers(now = new Date()): Promise<void> {
  await db().projectSpendTransfer.deleteMany({
    where: { start: { lt: new Date(now.getTime() - TRANSFERS_KEPT_MS) } },
  });
}
