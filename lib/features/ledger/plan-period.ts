import type { Tx } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { postEntry } from "./post-entry";
import { lockWallet } from "./wallet";

/** Takes away what is left of the plan credits. Bought and granted credits stay. */
export async function lapsePlanCredits(tx: Tx, workspaceId: string): Promise<void> {
  const { planCredits } = await lockWallet(tx, workspaceId);
  // The stored figure can still count plan credits that have repaid a debt.
  if (planCredits === 0)
    return void (await tx.wallet.update({ where: { workspaceId }, data: { planCredits } }));
  await postEntry(tx, {
    workspaceId,
    kind: "lapse",
    credits: -planCredits,
    description: "Unused plan credits lapsed",
    // Tells this lapse from those of earlier releases, which have no reference and could take too much.
    reference: newId("lapse"),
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
