import type { Tx } from "@/lib/base/db/client";
import type { AlertKind, MonitorAlert, MonitorWatch } from "@/lib/base/db/generated/client";
import { HOUR_MS } from "@/lib/base/time/durations";
import { keyStatus, type KeyStatus } from "@/lib/features/keys/key-status";
import { ceilToQuarter } from "@/lib/features/usage/storage/layout";
import { sumUsage, type SumRow } from "@/lib/features/usage/storage/sum-usage";
import { HISTORY_MS } from "./baseline";

export interface FamilyKey {
  id: string;
  name: string;
  status: KeyStatus;
}

/** A key and its replacements. They share a ceiling and take over each other's traffic, so they are watched as one. */
export interface Family {
  budgetId: string;
  /** Newest first. */
  keys: FamilyKey[];
  ceiling: number | null;
  creditsUsed: number;
  watch?: MonitorWatch;
  /** Those that are open, and those that ended within the history of a baseline. */
  alerts: MonitorAlert[];
  /** The quarter-hour in progress and the three before it. */
  lastHour: SumRow<"key_id" | "outcome">[];
}

export function openAlert({ alerts }: Family, kind: AlertKind): MonitorAlert | undefined {
  return alerts.find((alert) => alert.kind === kind && !alert.endedAt);
}

export function activeKeys({ keys }: Family): FamilyKey[] {
  return keys.filter(({ status }) => status === "active");
}

function keyIdsOf(families: Family[]): string[] {
  return families.flatMap(({ keys }) => keys.map(({ id }) => id));
}

export function total<Figure extends string>(rows: Record<Figure, number>[], figure: Figure): number {
  return rows.reduce((sum, row) => sum + row[figure], 0);
}

function familyFinder(families: Family[]): Map<string, Family> {
  return new Map(families.flatMap((family) => family.keys.map(({ id }) => [id, family] as const)));
}

/** The families that are being watched or have an open alert. */
export async function loadFamilies(tx: Tx, workspaceId: string, now: Date): Promise<Family[]> {
  const watches = await tx.monitorWatch.findMany({ where: { workspaceId } });
  const alerts = await tx.monitorAlert.findMany({
    where: {
      workspaceId,
      OR: [{ endedAt: null }, { endedAt: { gt: new Date(now.getTime() - HISTORY_MS) } }],
    },
  });
  const wanted = [...watches, ...alerts.filter(({ endedAt }) => !endedAt)].map(({ budgetId }) => budgetId);
  const keys = await tx.apiKey.findMany({
    where: { workspaceId, budgetId: { in: [...new Set(wanted)] } },
    omit: { ipAllowlist: true },
    include: { budget: true },
    orderBy: { createdAt: "desc" },
  });

  const byBudget = new Map<string, Family>();
  for (const { budget, ...key } of keys) {
    const family = byBudget.get(budget.id) ?? {
      budgetId: budget.id,
      ceiling: budget.creditCeiling === null ? null : Number(budget.creditCeiling),
      creditsUsed: Number(budget.creditsUsed),
      keys: [],
      alerts: [],
      lastHour: [],
    };
    family.keys.push({ id: key.id, name: key.name, status: keyStatus(key, now) });
    byBudget.set(budget.id, family);
  }
  for (const alert of alerts) byBudget.get(alert.budgetId)?.alerts.push(alert);
  for (const watch of watches) {
    const family = byBudget.get(watch.budgetId);
    if (family) family.watch = watch;
  }

  const families = [...byBudget.values()];
  const familyOf = familyFinder(families);
  const end = ceilToQuarter(now.getTime() + 1);
  const rows = await sumUsage(
    { workspaceId, mode: "live", edges: [end - HOUR_MS, end], by: ["key_id", "outcome"] },
    tx,
  );
  for (const row of rows) familyOf.get(row.key_id)?.lastHour.push(row);
  return families;
}

/** Each family's `figure` in each slot between `edges`, with zeros for the empty ones. */
export async function readSlots(
  { tx, workspaceId }: { tx: Tx; workspaceId: string },
  families: Family[],
  figure: "requests" | "credits",
  edges: number[],
): Promise<Map<Family, number[]>> {
  const slots = new Map(families.map((family) => [family, edges.slice(1).map(() => 0)]));
  if (families.length === 0) return slots;
  const familyOf = familyFinder(families);
  const filters = { key_id: keyIdsOf(families) };
  for (const row of await sumUsage({ workspaceId, mode: "live", edges, filters, by: ["key_id"] }, tx)) {
    const sums = slots.get(familyOf.get(row.key_id) as Family) as number[];
    sums[row.slot] = (sums[row.slot] ?? 0) + row[figure];
  }
  return slots;
}
