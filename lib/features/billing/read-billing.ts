import type { Actor } from "@/lib/base/access/actor";
import { authorize, can } from "@/lib/base/access/permissions";
import { billingSettings } from "@/lib/base/config/billing";
import { pricing, type PlanName } from "@/lib/base/config/pricing";
import { db } from "@/lib/base/db/client";
import type { BillingAccount, PlanPeriod } from "@/lib/base/db/generated/client";
import { objectId } from "@/lib/base/input/fields";
import { DAY_MS } from "@/lib/base/time/durations";
import { readWallet, type WalletState } from "@/lib/features/ledger/wallet";
import { creditsSpentSince } from "@/lib/features/usage/key-traffic";
import { accountOf } from "./account";
import { lowThreshold } from "./alerts/levels";
import type { AutoTopUpView, BillingView, PaymentView, SubscriptionView } from "./billing-view";
import { companyOf } from "./company";
import { forecastRunOut } from "./forecast";
import { findOpenPeriod } from "./plans/period";
import { isAbove, plansForSale, shareLeft, upgradeCredits } from "./prices";
import { centsThisMonth, savedRule } from "./top-ups/auto-top-up-rule";

const RATE_WINDOW_MS = 7 * DAY_MS;

/** The faster of the last day and the last week, so that neither a surge nor a quiet Sunday hides the danger. */
async function creditsPerDay(workspaceId: string): Promise<number> {
  const spentIn = (ms: number): Promise<number> =>
    creditsSpentSince(db(), workspaceId, new Date(Date.now() - ms));
  const [day, week] = await Promise.all([spentIn(DAY_MS), spentIn(RATE_WINDOW_MS)]);
  return Math.ceil(Math.max(day, (week * DAY_MS) / RATE_WINDOW_MS));
}

function creditsAtRenewal(wallet: WalletState, account: BillingAccount, paid: PlanPeriod | null): number {
  const ending = account.cancelAt !== null || account.renewalFailed;
  const plan: PlanName = paid ? ((ending ? null : account.nextPlan) ?? "free") : wallet.plan;
  return plan === "free" && !wallet.freeUserId ? 0 : pricing().plans[plan].monthly_credits;
}

function upgradesFrom(paid: PlanPeriod, ownCents: number | null): SubscriptionView["upgrades"] {
  const share = shareLeft(paid, new Date());
  const centsOf = (plan: PlanName): number => pricing().plans[plan].monthly_cents ?? 0;
  return plansForSale()
    .filter((plan) => isAbove(plan, paid.plan))
    .map((plan) => ({
      plan,
      cents: Math.round((centsOf(plan) - (ownCents ?? centsOf(paid.plan))) * share),
      credits: upgradeCredits(paid.plan, plan, share),
    }));
}

async function subscriptionView(
  actor: Actor,
  account: BillingAccount,
  paid: PlanPeriod | null,
): Promise<SubscriptionView | null> {
  const { workspaceId, subscriptionId, nextPlan } = account;
  if (!subscriptionId || !nextPlan) return null;
  const unpaid = can(actor, "invoices.read")
    ? await db().invoice.findFirst({
        where: { workspaceId, subscriptionId, status: "open" },
        orderBy: { createdAt: "desc" },
      })
    : null;
  return {
    next_plan: nextPlan,
    next_cents: account.nextRenewalCents,
    own_cents: account.planPriceCents,
    discounted: account.planDiscounted,
    card: can(actor, "billing.manage") ? account.planCardLabel : null,
    renewal_unpaid: !paid || paid.endsAt <= new Date(),
    cancel_at: account.cancelAt?.toISOString() ?? null,
    renewal_failed: account.renewalFailed,
    open_invoice_url: unpaid?.hostedUrl ?? null,
    upgrades: paid ? upgradesFrom(paid, account.planPriceCents) : [],
  };
}

async function autoTopUpView(account: BillingAccount): Promise<AutoTopUpView | null> {
  const rule = savedRule(account);
  return (
    rule && {
      state: !account.autoTopUpEnabled ? "off" : account.autoTopUpPause ? "paused" : "on",
      below: rule.below,
      cents: rule.cents,
      monthly_cap_cents: rule.capCents,
      cents_this_month: await centsThisMonth(db(), account.workspaceId),
    }
  );
}

/** Those that a bank has yet to confirm, and the one that the owner has just come back from. */
async function paymentViews(workspaceId: string, returnedFrom: string | undefined): Promise<PaymentView[]> {
  const id = objectId.safeParse(returnedFrom).data;
  const payments = await db().payment.findMany({
    where: { workspaceId, OR: [{ status: "processing" }, ...(id ? [{ id }] : [])] },
    orderBy: { createdAt: "desc" },
  });
  return payments.map(({ id, kind, status, cents, paidCents, credits }) => ({
    id,
    kind,
    status,
    cents: paidCents ?? cents,
    credits: Number(credits),
  }));
}

export type BalanceOutlook = Pick<
  BillingView,
  "balance" | "plan" | "renewal" | "credits_per_day" | "runs_out_at"
>;

interface Standing {
  wallet: WalletState;
  account: BillingAccount;
  paid: PlanPeriod | null;
  outlook: BalanceOutlook;
}

async function readStanding(workspaceId: string): Promise<Standing> {
  const [wallet, account, paid, perDay] = await Promise.all([
    readWallet(db(), workspaceId),
    accountOf(db(), workspaceId),
    findOpenPeriod(db(), workspaceId),
    creditsPerDay(workspaceId),
  ]);
  const lapsesAt = paid && account.renewalFailed ? paid.stopsAt : wallet.periodEndsAt;
  const renewal = lapsesAt && { at: lapsesAt, credits: creditsAtRenewal(wallet, account, paid) };
  const runsOutAt = forecastRunOut({ ...wallet, creditsPerDay: perDay, renewal }, new Date());
  const outlook = {
    balance: wallet.balance,
    plan: wallet.plan,
    renewal: renewal && { at: renewal.at.toISOString(), credits: renewal.credits },
    credits_per_day: perDay,
    runs_out_at: runsOutAt?.toISOString() ?? null,
  };
  return { wallet, account, paid, outlook };
}

/** The balance and how long it will last, without the subscription and payments that `readBilling` also reads. */
export async function readBalanceOutlook(actor: Actor): Promise<BalanceOutlook> {
  authorize(actor, "balance.read");
  return (await readStanding(actor.workspaceId)).outlook;
}

/** All that the Billing page shows above its lists. Reads only our own tables, so it works without Stripe. */
export async function readBilling(actor: Actor, returnedFrom?: string): Promise<BillingView> {
  authorize(actor, "balance.read");
  const { workspaceId } = actor;
  const { wallet, account, paid, outlook } = await readStanding(workspaceId);
  const manages = can(actor, "billing.manage");
  return {
    ...outlook,
    plan_set_by_operator: wallet.plan !== "free" && !paid,
    plan_credits: wallet.planCredits,
    has_free_allowance: wallet.freeUserId !== null,
    low_balance_below: lowThreshold(wallet.plan, account.lowBalanceBelow),
    low_balance_follows_plan: account.lowBalanceBelow === null,
    subscription: await subscriptionView(actor, account, paid),
    auto_top_up: await autoTopUpView(account),
    taxed: billingSettings().STRIPE_TAX,
    card: manages ? account.cardLabel : null,
    company: manages ? companyOf(account) : null,
    finance_email: manages ? account.financeEmail : null,
    payments: manages ? await paymentViews(workspaceId, returnedFrom) : [],
  };
}
