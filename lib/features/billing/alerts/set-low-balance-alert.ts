import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { accountOf } from "../account";
import { checkBalanceTask, queueOnce } from "../tasks";
import { thresholdField } from "./levels";

const alertSchema = z.strictObject({ below: thresholdField.nullable() });

/** `below: null` goes back to following the plan. */
export async function setLowBalanceAlert(actor: Actor, input: z.input<typeof alertSchema>): Promise<void> {
  authorize(actor, "billing.manage");
  const { below } = parseInput(alertSchema, input);
  const { workspaceId } = actor;
  await transaction(async (tx) => {
    await lockWallet(tx, workspaceId);
    const { lowBalanceBelow } = await accountOf(tx, workspaceId);
    if (below === lowBalanceBelow) return;
    await tx.billingAccount.update({ where: { workspaceId }, data: { lowBalanceBelow: below } });
    await recordAudit(tx, actor, {
      action: "billing.alert_changed",
      targetId: workspaceId,
      before: { below: lowBalanceBelow },
      after: { below },
    });
    await queueOnce(tx, checkBalanceTask, workspaceId);
  });
}
