import type { Tx } from "@/lib/base/db/client";
import type { TopUpPause } from "@/lib/base/db/generated/client";
import { sendAlert } from "../alerts/send-alert";
import { autoTopUpPaused } from "../alerts/troubles";

/** False while automatic top-up is off or already paused. */
export async function pauseAutoTopUp(tx: Tx, workspaceId: string, reason: TopUpPause): Promise<boolean> {
  const { count } = await tx.billingAccount.updateMany({
    where: { workspaceId, autoTopUpEnabled: true, autoTopUpPause: null },
    data: { autoTopUpPause: reason },
  });
  return count > 0;
}

/** A card that failed is not tried again until something changes, so owners hear of it once. */
export async function pauseOverCard(tx: Tx, workspaceId: string, reason: TopUpPause): Promise<void> {
  if (await pauseAutoTopUp(tx, workspaceId, reason))
    await sendAlert(tx, workspaceId, autoTopUpPaused(reason));
}

/** A new card or a payment that worked mends a card's trouble. After a refund only an owner can resume. */
export async function resumeAfterCardTrouble(tx: Tx, workspaceId: string): Promise<void> {
  await tx.billingAccount.updateMany({
    where: { workspaceId, autoTopUpPause: { not: "payment_reversed" } },
    data: { autoTopUpPause: null },
  });
}
