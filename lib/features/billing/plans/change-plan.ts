import type { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { manageBilling, type NextPage } from "../manage-billing";
import { isAbove } from "../prices";
import { planItemOf, priceIdOf } from "../stripe/catalog";
import { stripe } from "../stripe/client";
import { scheduledEnd, toUnix } from "../stripe/objects";
import { fetchSubscription, recordEdit } from "./edit-subscription";
import { findOpenPeriod } from "./period";
import { choosePlanSchema } from "./subscribe";

const CHARGE_NOW = {
  proration_behavior: "always_invoice",
  payment_behavior: "pending_if_incomplete",
} as const;
const FROM_NEXT_RENEWAL = { proration_behavior: "none" } as const;

/**
 * A plan above the one paid for is charged pro rata and starts once that is paid. Any other starts at the next renewal.
 * Returns the invoice's page when the card did not pay by itself.
 */
export function changePlan(actor: Actor, input: z.input<typeof choosePlanSchema>): Promise<NextPage | null> {
  return manageBilling(actor, async () => {
    const { plan } = parseInput(choosePlanSchema, input);
    const subscription = await fetchSubscription(actor.workspaceId);
    const current = planItemOf(subscription);
    if (!current || current.plan === plan) return null;
    if (scheduledEnd(subscription)) {
      throw new AppError("conflict", "This subscription is set to end. Keep it first, then change its plan.");
    }
    const paid = await findOpenPeriod(db(), actor.workspaceId);
    if (!paid || toUnix(paid.endsAt) !== current.item.current_period_end) {
      throw new AppError("conflict", "The plan can be changed once this month's invoice is paid.");
    }
    const { pending_update: waiting, latest_invoice: invoice } = await stripe().subscriptions.update(
      subscription.id,
      {
        items: [{ id: current.item.id, price: await priceIdOf(plan) }],
        ...(isAbove(plan, paid.plan) ? CHARGE_NOW : FROM_NEXT_RENEWAL),
        expand: ["latest_invoice"],
      },
    );
    await recordEdit(actor, {
      action: "subscription.changed",
      targetId: subscription.id,
      before: { plan: current.plan },
      after: { plan },
    });
    const url = waiting && typeof invoice === "object" && invoice?.hosted_invoice_url;
    return url ? { url } : null;
  });
}
