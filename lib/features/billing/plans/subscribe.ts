import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { pricing } from "@/lib/base/config/pricing";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { readWallet } from "@/lib/features/ledger/wallet";
import { accountOf } from "../account";
import { closeCheckouts, openCheckout } from "../checkout";
import { manageBilling, type NextPage } from "../manage-billing";
import { PAID_PLANS, plansForSale } from "../prices";
import { priceIdOf } from "../stripe/catalog";
import { planTerms } from "../stripe/checkout-terms";
import { syncCustomer } from "../sync/sync-customer";
import { findOpenPeriod } from "./period";

export const choosePlanSchema = z.strictObject({
  plan: oneOf(PAID_PLANS).refine((plan) => plansForSale().includes(plan), "This plan is not for sale."),
});

const ALREADY_SUBSCRIBED = "This workspace already has a subscription. Reload the page to see it.";

async function hasSubscription(workspaceId: string): Promise<boolean> {
  return (await accountOf(db(), workspaceId)).subscriptionId !== null;
}

export function subscribe(actor: Actor, input: z.input<typeof choosePlanSchema>): Promise<NextPage> {
  return manageBilling(actor, async () => {
    const { plan } = parseInput(choosePlanSchema, input);
    const { workspaceId } = actor;
    await syncCustomer(workspaceId, "recent");
    if (await hasSubscription(workspaceId)) throw new AppError("conflict", ALREADY_SUBSCRIBED);
    if ((await readWallet(db(), workspaceId)).plan !== "free" && !(await findOpenPeriod(db(), workspaceId))) {
      throw new AppError("conflict", "The operator set this workspace's plan, so it cannot be changed here.");
    }
    const { url, paymentId } = await openCheckout(
      actor,
      { kind: "subscribe", cents: pricing().plans[plan].monthly_cents ?? 0, credits: 0 },
      planTerms(await priceIdOf(plan)),
    );
    // Checked after ours is recorded, so that of two pages opened at once no more than one can be paid.
    const alone = await closeCheckouts({ workspaceId, kind: "subscribe", id: { not: paymentId } });
    if (alone && !(await hasSubscription(workspaceId))) return { url };
    await closeCheckouts({ workspaceId, id: paymentId });
    throw new AppError("conflict", ALREADY_SUBSCRIBED);
  });
}
