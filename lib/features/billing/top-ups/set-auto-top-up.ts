import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import type { BillingAccount } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { accountOf } from "../account";
import { thresholdField } from "../alerts/levels";
import { checkBalanceTask, queueOnce } from "../tasks";
import { dollarsUpTo, MAX_MONTHLY_CAP_DOLLARS, MAX_TOP_UP_DOLLARS } from "./dollars";

const ruleSchema = z
  .strictObject({
    below: thresholdField,
    dollars: dollarsUpTo(MAX_TOP_UP_DOLLARS),
    monthly_cap: dollarsUpTo(MAX_MONTHLY_CAP_DOLLARS),
  })
  .refine((rule) => rule.monthly_cap >= rule.dollars, {
    path: ["monthly_cap"],
    error: "The cap must allow at least one top-up.",
  });

function audited(account: BillingAccount): object {
  return {
    enabled: account.autoTopUpEnabled,
    below: account.autoTopUpBelow,
    cents: account.autoTopUpCents,
    monthly_cap_cents: account.autoTopUpCapCents,
  };
}

async function save(actor: Actor, changes: Partial<BillingAccount>): Promise<void> {
  const { workspaceId } = actor;
  await transaction(async (tx) => {
    await lockWallet(tx, workspaceId);
    const before = await accountOf(tx, workspaceId);
    if (changes.autoTopUpEnabled && !before.cardId) {
      throw new AppError("conflict", "Save a card first: add a payment method, or buy credits once.");
    }
    const data = { ...changes, autoTopUpPause: null, capAlertedMonth: null };
    const after = await tx.billingAccount.update({ where: { workspaceId }, data });
    await recordAudit(tx, actor, {
      action: "billing.auto_top_up_changed",
      targetId: workspaceId,
      before: audited(before),
      after: audited(after),
    });
    await queueOnce(tx, checkBalanceTask, workspaceId);
  });
}

/** Also ends a pause. A balance already below the threshold is topped up at once. */
export async function turnOnAutoTopUp(actor: Actor, input: z.input<typeof ruleSchema>): Promise<void> {
  authorize(actor, "billing.manage");
  const { below, dollars: cents, monthly_cap: capCents } = parseInput(ruleSchema, input);
  await save(actor, {
    autoTopUpEnabled: true,
    autoTopUpBelow: below,
    autoTopUpCents: cents,
    autoTopUpCapCents: capCents,
  });
}

export async function turnOffAutoTopUp(actor: Actor): Promise<void> {
  authorize(actor, "billing.manage");
  await save(actor, { autoTopUpEnabled: false });
}
