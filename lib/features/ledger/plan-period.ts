import type { Tx } from "@/lib/base/db/client";
import { postEntry } from "./post-entry";
import { lockWallet } from "./wallet";

/** Takes away what is left of the plan credits. Bought and granted credits stay. */
export async function lapsePlanCredits(tx: Tx, workspaceId: string): Promise<void> {
  const { planCredits } = await lockWallet(tx, workspaceId);
  if (planCredits === 0) return;
  await postEntry(tx, {
    workspaceId,
    kind: "lapse",
    credits: -planCredits,
    description: "Unused plan credits lapsed",
  });
}

export interface PlanPeriod {
  workspaceId: string;
  credits: number;
  endsAt: Date;
  description: string;
  /** Names the period, so that it starts once. */
  reference: string;
}

/** Lapses the last period's credits and grants this one's. False when this period had started already. */
export async function startPlanPeriod(tx: Tx, { endsAt, ...entry }: PlanPeriod): Promise<boolean> {
  const { workspaceId, reference } = entry;
  await lockWallet(tx, workspaceId);
  if (await tx.ledgerEntry.count({ where: { workspaceId, reference } })) return false;
  await lapsePlanCredits(tx, workspaceId);
  await postEntry(tx, { kind: "plan", ...entry });
  await tx.wallet.update({ where: { workspaceId }, data: { periodEndsAt: endsAt } });
  return true;
}
