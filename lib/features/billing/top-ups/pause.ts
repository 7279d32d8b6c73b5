import type { Tx } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";
import { accountOf } from "../account";
import { sendAlert } from "../alerts/send-alert";
import { autoTopUpPaused } from "../alerts/troubles";
import type { PauseReason } from "../wording";

/** `no_address` is stored as `declined` with a flag, because earlier releases cannot read a new value of the enum. */
export function pauseOf({ autoTopUpPause, addressNeeded }: BillingAccount): PauseReason | null {
  return autoTopUpPause === "declined" && addressNeeded ? "no_address" : autoTopUpPause;
}

/** False while automatic top-up is off or already paused. With `replacing`, a pause gets the new reason. */
export async function pauseAutoTopUp(
  tx: Tx,
  workspaceId: string,
  reason: PauseReason,
  { replacing = false } = {},
): Promise<boolean> {
  const where = { workspaceId, autoTopUpEnabled: true };
  const data = {
    autoTopUpPause: reason === "no_address" ? "declined" : reason,
    addressNeeded: reason === "no_address",
  } as const;
  const { count } = await tx.billingAccount.updateMany({ where: { ...where, autoTopUpPause: null }, data });
  if (count === 0 && replacing) await tx.billingAccount.updateMany({ where, data });
  return count > 0;
}

/** A card that failed is not tried again until something changes, so owners hear of it once. */
export async function pauseOverCard(
  tx: Tx,
  workspaceId: string,
  reason: PauseReason,
  options?: { replacing: boolean },
): Promise<void> {
  if (await pauseAutoTopUp(tx, workspaceId, reason, options))
    await sendAlert(tx, workspaceId, autoTopUpPaused(reason));
}

/** Ends the pause if its reason is one of those that have been mended. Call with the wallet locked. */
export async function resumeAutoTopUp(tx: Tx, workspaceId: string, mended: PauseReason[]): Promise<void> {
  const reason = pauseOf(await accountOf(tx, workspaceId));
  if (!reason || !mended.includes(reason)) return;
  await tx.billingAccount.update({
    where: { workspaceId },
    data: { autoTopUpPause: null, addressNeeded: false },
  });
}
