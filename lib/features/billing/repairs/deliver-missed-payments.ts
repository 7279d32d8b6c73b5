import { db, transaction } from "@/lib/base/db/client";
import { UNDELIVERED_PAYMENTS_SQL } from "@/lib/features/ledger/undelivered-payments";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { deliverLate } from "../plans/deliver-late";

/**
 * Credits the plan payments whose period was over before we heard of them, as after a long outage, and those that
 * release 0.1.0 took for a subscription that had ended. Returns how many there were.
 */
export async function deliverMissedPayments(): Promise<number> {
  const missed = await db().$queryRawUnsafe<{ id: string; workspaceId: string }[]>(`
    SELECT p.id, p.workspace_id AS "workspaceId" FROM (${UNDELIVERED_PAYMENTS_SQL}) p
    JOIN workspaces w ON w.id = p.workspace_id AND w.deleted_at IS NULL WHERE p.period_id IS NOT NULL`);
  for (const { id, workspaceId } of missed) {
    await transaction(async (tx) => {
      await lockWallet(tx, workspaceId);
      const { period, ...payment } = await tx.payment.findUniqueOrThrow({
        where: { id },
        include: { period: true },
      });
      if (payment.deliveredAt || !period || period.unusedCredits === null) return;
      const unusedCredits = Math.max(
        0,
        Number(period.unusedCredits - payment.credits + payment.creditsTakenBack),
      );
      await tx.planPeriod.update({ where: { id: period.id }, data: { unusedCredits } });
      await deliverLate(tx, payment);
    });
  }
  return missed.length;
}
