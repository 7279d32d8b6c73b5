import type { Tx } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { lockWallet, planCreditsAfterDebt } from "./wallet";

/**
 * `take_back` is the operator's doing, and `correction` mends a mistake of ours. `usage` entries are written only when
 * a day of the request log is pruned.
 */
export type EntryKind =
  "grant" | "plan" | "lapse" | "purchase" | "refund" | "dispute" | "take_back" | "correction" | "usage";

export interface Entry {
  workspaceId: string;
  kind: Exclude<EntryKind, "usage">;
  /** Negative takes credits away, even below zero. */
  credits: number;
  /** In plain words, for the owner. */
  description: string;
  /** An entry with a reference is posted once, however often it is offered. */
  reference?: string;
  /** How much of `credits` changes the plan credits. By default all of a `plan` or `lapse` entry, and none of others. */
  planCredits?: number;
}

/** Writes the entry and moves the balance with it. False when its reference was posted before. */
export async function postEntry(tx: Tx, { planCredits, ...entry }: Entry): Promise<boolean> {
  const wallet = await lockWallet(tx, entry.workspaceId);
  const { count } = await tx.ledgerEntry.createMany({
    data: { id: newId("led"), ...entry },
    skipDuplicates: true,
  });
  if (count === 0) return false;
  const planChange = planCredits ?? (entry.kind === "plan" || entry.kind === "lapse" ? entry.credits : 0);
  await tx.wallet.update({
    where: { workspaceId: entry.workspaceId },
    data: {
      balance: { increment: entry.credits },
      planCredits: planCreditsAfterDebt(wallet.planCredits + planChange, wallet.balance + entry.credits),
    },
  });
  return true;
}
