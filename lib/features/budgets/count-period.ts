import type { Tx } from "@/lib/base/db/client";
import type { UsageFilters } from "@/lib/features/usage/storage/filter-sql";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import type { Budget } from "./budget-view";
import { periodAround } from "./periods";

export interface BudgetColumns {
  periodLimit: number;
  period: string;
  periodStart: Date;
  periodEnd: Date;
  periodZone: string;
  periodUsed: number;
  previousUsed: number;
  alertedPercent: number;
}

export async function readTimeZone(tx: Tx, workspaceId: string): Promise<string> {
  const { timeZone } = await tx.workspace.findUniqueOrThrow({
    where: { id: workspaceId },
    select: { timeZone: true },
  });
  return timeZone;
}

async function transferred(tx: Tx, projectId: string | undefined, from: number, to: number): Promise<number> {
  if (!projectId) return 0;
  const { _sum } = await tx.projectSpendTransfer.aggregate({
    where: { projectId, start: { gte: new Date(from), lt: new Date(to) } },
    _sum: { credits: true },
  });
  return Number(_sum.credits ?? 0);
}

/**
 * A new budget, with what `spender` has already spent in its period: some keys, a project, or null for one that has
 * just been made. The caller holds the wallet's lock, so that no charge falls between this count and its saving.
 */
export async function countPeriod(
  tx: Tx,
  workspaceId: string,
  { credits, period }: Budget,
  spender: Pick<UsageFilters, "key_id" | "project_id"> | null,
): Promise<BudgetColumns> {
  const zone = await readTimeZone(tx, workspaceId);
  const { start, end } = periodAround(Date.now(), period, zone);
  const previousStart = periodAround(start - 1, period, zone).start;
  const edges = [previousStart, start, end];
  const slots = spender ? await sumUsage({ workspaceId, mode: "live", edges, filters: spender }, tx) : [];
  const spentIn = (slot: number): number => slots.find((sums) => sums.slot === slot)?.credits ?? 0;
  return {
    periodLimit: credits,
    period,
    periodStart: new Date(start),
    periodEnd: new Date(end),
    periodZone: zone,
    periodUsed: spentIn(1) + (await transferred(tx, spender?.project_id, start, end)),
    previousUsed: spentIn(0) + (await transferred(tx, spender?.project_id, previousStart, start)),
    alertedPercent: 0,
  };
}
