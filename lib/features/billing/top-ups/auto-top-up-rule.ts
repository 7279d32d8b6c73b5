import { DateTime } from "luxon";
import type { Tx } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";

export interface AutoTopUpRule {
  below: number;
  cents: number;
  capCents: number;
}

/** Null until an owner has saved one. */
export function savedRule(account: BillingAccount): AutoTopUpRule | null {
  const { autoTopUpBelow: below, autoTopUpCents: cents, autoTopUpCapCents: capCents } = account;
  return below && cents && capCents ? { below, cents, capCents } : null;
}

/** Null while automatic top-up is off or paused. */
export function activeRule(account: BillingAccount): AutoTopUpRule | null {
  return account.autoTopUpEnabled && !account.autoTopUpPause ? savedRule(account) : null;
}

export function startOfMonth(): Date {
  return DateTime.utc().startOf("month").toJSDate();
}

/** What counts against the cap: this calendar month's automatic top-ups, paid or under way, refunded or not. */
export async function centsThisMonth(tx: Tx, workspaceId: string): Promise<number> {
  const { _sum: sum } = await tx.payment.aggregate({
    where: {
      workspaceId,
      kind: "auto_top_up",
      status: { in: ["open", "processing", "paid"] },
      createdAt: { gte: startOfMonth() },
    },
    _sum: { cents: true },
  });
  return sum.cents ?? 0;
}
