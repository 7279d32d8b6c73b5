import { DateTime } from "luxon";
import { systemActor } from "@/lib/base/access/actor";
import { pricing } from "@/lib/base/config/pricing";
import type { Tx } from "@/lib/base/db/client";
import type { PlanPeriod } from "@/lib/base/db/generated/client";
import { lapsePlanCredits, startPlanPeriod } from "@/lib/features/ledger/plan-period";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { lockWallet, type WalletState } from "@/lib/features/ledger/wallet";
import { isDeleted } from "../account";
import { planCreditsInWords } from "../wording";
import { announcePlan } from "./announce-plan";
import { findOpenPeriod } from "./period";

async function close(tx: Tx, { id, workspaceId }: PlanPeriod, unusedCredits: number): Promise<void> {
  await tx.planPeriod.update({ where: { id }, data: { unusedCredits } });
  await lapsePlanCredits(tx, workspaceId);
}

async function open(
  tx: Tx,
  { id, workspaceId, plan, startsAt, endsAt, unusedCredits }: PlanPeriod,
): Promise<void> {
  await lapsePlanCredits(tx, workspaceId);
  const description = planCreditsInWords(plan, startsAt, endsAt);
  await postEntry(tx, { workspaceId, kind: "plan", credits: Number(unusedCredits), description });
  await tx.planPeriod.update({ where: { id }, data: { unusedCredits: null } });
  await tx.payment.updateMany({
    where: { workspaceId, periodId: id, deliveredAt: null },
    data: { deliveredAt: new Date() },
  });
}

/** The month that holds the present, of those counted from `anchor`. Months missed in between earn nothing. */
function monthSince(anchor: Date): { startsAt: Date; endsAt: Date } {
  const from = DateTime.fromJSDate(anchor, { zone: "utc" });
  const months = Math.floor(DateTime.utc().diff(from, "months").months);
  return { startsAt: from.plus({ months }).toJSDate(), endsAt: from.plus({ months: months + 1 }).toJSDate() };
}

/** The free plan, or one that the operator set. Free months start afresh from the end of the last paid period. */
async function renewUnpaidPlan(tx: Tx, workspaceId: string, wallet: WalletState): Promise<void> {
  const { _max: paid } = await tx.planPeriod.aggregate({ where: { workspaceId }, _max: { stopsAt: true } });
  const anchor = paid.stopsAt ?? wallet.periodEndsAt;
  if (!anchor || anchor > new Date() || (await isDeleted(tx, workspaceId))) return;
  const entitled = wallet.plan !== "free" || wallet.freeUserId !== null;
  const credits = entitled ? pricing().plans[wallet.plan].monthly_credits : 0;
  const { startsAt, endsAt } = monthSince(anchor);
  if (credits > 0) {
    const description = planCreditsInWords(wallet.plan, startsAt, endsAt);
    await startPlanPeriod(tx, {
      workspaceId,
      credits,
      endsAt,
      description,
      reference: `month:${startsAt.toISOString()}`,
    });
  } else await lapsePlanCredits(tx, workspaceId);
  await tx.wallet.update({ where: { workspaceId }, data: { periodEndsAt: entitled ? endsAt : null } });
}

/** Gives the wallet the plan and plan credits that the paid periods and the clock call for. Never calls Stripe. */
export async function settlePlan(tx: Tx, workspaceId: string): Promise<void> {
  const wallet = await lockWallet(tx, workspaceId);
  const running = await findOpenPeriod(tx, workspaceId);
  const due = await tx.planPeriod.findFirst({
    where: { workspaceId, stopsAt: { gt: new Date() } },
    orderBy: [{ startsAt: "desc" }, { id: "desc" }],
  });
  if (running && running.id !== due?.id) await close(tx, running, wallet.planCredits);
  if (due && due.id !== running?.id) await open(tx, due);

  const plan = due?.plan ?? (running ? "free" : wallet.plan);
  const periodEndsAt = due ? (due.stopsAt < due.endsAt ? due.stopsAt : due.endsAt) : undefined;
  await tx.wallet.update({ where: { workspaceId }, data: { plan, periodEndsAt } });
  if (!due) await renewUnpaidPlan(tx, workspaceId, { ...wallet, plan });
  if (plan !== wallet.plan)
    await announcePlan(tx, systemActor(workspaceId, "billing"), { previous: wallet.plan, plan });
}
