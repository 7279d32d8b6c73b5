import { inOneTransaction } from "@/lib/base/db/client";
import { sendNotice } from "@/lib/features/billing/alerts/send-alert";
import { setPlan, type PlanSetView } from "@/lib/features/billing/operator/set-plan";
import { takeBackCredits } from "@/lib/features/billing/operator/take-back-credits";
import { creditsInWords } from "@/lib/features/billing/wording";
import { grantCredits, type GrantView } from "@/lib/features/ledger/grant-credits";
import { operatorIn, type Operator } from "./operator";

export interface CreditsInput {
  /** A number, or text as a person types it. */
  credits: unknown;
  reason: string;
}

/** Adds credits that never lapse, and tells the owners. */
export async function grantWorkspaceCredits(
  operator: Operator,
  workspaceId: string,
  input: CreditsInput,
): Promise<GrantView> {
  const actor = operatorIn(operator, workspaceId);
  return inOneTransaction(async (tx) => {
    const grant = await grantCredits(actor, input);
    await sendNotice(tx, {
      workspaceId: actor.workspaceId,
      type: "credits.granted",
      severity: "info",
      title: `The operator added ${creditsInWords(grant.credits)}`,
      body: `The balance is now ${creditsInWords(grant.balance)}. These credits do not expire.`,
      facts: [{ label: "Reason", value: input.reason }],
      data: { credits: grant.credits, balance: grant.balance },
    });
    return grant;
  });
}

export async function takeBackWorkspaceCredits(
  operator: Operator,
  workspaceId: string,
  input: CreditsInput,
): Promise<GrantView> {
  return takeBackCredits(operatorIn(operator, workspaceId), input);
}

export async function setWorkspacePlan(
  operator: Operator,
  workspaceId: string,
  input: { plan: string; reason?: string },
): Promise<PlanSetView> {
  return setPlan(operatorIn(operator, workspaceId), input);
}
