import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction } from "@/lib/base/db/client";
import { invalidFields, notFound } from "@/lib/base/errors/app-error";
import { creditAmount } from "@/lib/base/input/credits";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { recordAudit } from "@/lib/features/audit/record-audit";
import type { GrantView } from "@/lib/features/ledger/grant-credits";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { lockWallet } from "@/lib/features/ledger/wallet";
import { isDeleted } from "../account";
import { sendNotice } from "../alerts/send-alert";
import { pauseAutoTopUp } from "../top-ups/pause";
import { creditsInWords, TOP_UP_NOW_PAUSED } from "../wording";

const takeBackSchema = z.strictObject({
  credits: creditAmount.refine((credits) => credits > 0, "Take back at least 1 credit."),
  reason: lineOfText(200),
});

/** Removes credits, bought and granted ones before the plan's, and never more than the balance. Only the operator may. */
export async function takeBackCredits(
  actor: Actor,
  input: z.input<typeof takeBackSchema>,
): Promise<GrantView> {
  authorize(actor, "credits.grant");
  const { credits, reason } = parseInput(takeBackSchema, input);
  const { workspaceId } = actor;
  return transaction(async (tx) => {
    const { balance: before } = await lockWallet(tx, workspaceId);
    if (await isDeleted(tx, workspaceId)) throw notFound("workspace");
    if (credits > before) {
      throw invalidFields({ credits: `The balance is only ${creditsInWords(before)}.` });
    }
    const balance = before - credits;
    await postEntry(tx, { workspaceId, kind: "take_back", credits: -credits, description: reason });
    await recordAudit(tx, actor, {
      action: "credits.taken_back",
      targetId: workspaceId,
      before: { balance: before },
      after: { balance, reason },
    });
    // Otherwise the lower balance could charge the workspace's card.
    const paused = await pauseAutoTopUp(tx, workspaceId, "payment_reversed");
    await sendNotice(tx, {
      workspaceId,
      type: "payment.reversed",
      severity: "warning",
      title: `The operator took back ${creditsInWords(credits)}`,
      body: `The balance is now ${creditsInWords(balance)}.${paused ? TOP_UP_NOW_PAUSED : ""}`,
      facts: [{ label: "Reason", value: reason }],
      data: { credits },
    });
    return { workspace_id: workspaceId, credits, balance };
  });
}
