import { DateTime } from "luxon";
import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { PLAN_NAMES, pricing, type PlanName } from "@/lib/base/config/pricing";
import { transaction, type Tx } from "@/lib/base/db/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { lineOfText, oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { lapsePlanCredits } from "@/lib/features/ledger/plan-period";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { lockWallet, readWallet, type WalletState } from "@/lib/features/ledger/wallet";
import { accountOf, isDeleted } from "../account";
import { announcePlan } from "../plans/announce-plan";
import { findOpenPeriod } from "../plans/period";
import { checkBalanceTask, queueOnce } from "../tasks";
import { planCreditsInWords } from "../wording";

const setPlanSchema = z.strictObject({ plan: oneOf(PLAN_NAMES), reason: lineOfText(200).optional() });

export interface PlanSetView {
  workspace_id: string;
  plan: PlanName;
  previous_plan: PlanName;
  balance: number;
}

/** The new plan's monthly credits replace what is left of the old plan's. The day on which they renew stays. */
async function switchPlan(tx: Tx, workspaceId: string, wallet: WalletState, plan: PlanName): Promise<void> {
  const now = new Date();
  const credits = plan === "free" && !wallet.freeUserId ? 0 : pricing().plans[plan].monthly_credits;
  const running = wallet.periodEndsAt && wallet.periodEndsAt > now ? wallet.periodEndsAt : null;
  const endsAt = running ?? DateTime.utc().plus({ months: 1 }).toJSDate();
  await lapsePlanCredits(tx, workspaceId);
  if (credits > 0) {
    await postEntry(tx, {
      workspaceId,
      kind: "plan",
      credits,
      description: planCreditsInWords(plan, now, endsAt),
    });
  }
  await tx.wallet.update({
    where: { workspaceId },
    data: { plan, periodEndsAt: credits > 0 ? endsAt : null },
  });
}

/** Puts a workspace on a plan that it is not billed for. Only the operator may, and not over a Stripe subscription. */
export async function setPlan(actor: Actor, input: z.input<typeof setPlanSchema>): Promise<PlanSetView> {
  authorize(actor, "credits.grant");
  const { plan, reason } = parseInput(setPlanSchema, input);
  const { workspaceId } = actor;
  return transaction(async (tx) => {
    const wallet = await lockWallet(tx, workspaceId);
    if (await isDeleted(tx, workspaceId)) throw notFound("workspace");
    if ((await accountOf(tx, workspaceId)).subscriptionId || (await findOpenPeriod(tx, workspaceId))) {
      throw new AppError(
        "conflict",
        "This workspace pays for its plan through Stripe. Cancel that subscription first, then set the plan.",
      );
    }
    if (plan !== wallet.plan) {
      await switchPlan(tx, workspaceId, wallet, plan);
      await announcePlan(tx, actor, { previous: wallet.plan, plan, reason });
      await queueOnce(tx, checkBalanceTask, workspaceId);
    }
    const { balance } = await readWallet(tx, workspaceId);
    return { workspace_id: workspaceId, plan, previous_plan: wallet.plan, balance };
  });
}
