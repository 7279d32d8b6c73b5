import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { manageBilling, type NextPage } from "../manage-billing";
import { stripe } from "../stripe/client";
import { toUnix } from "../stripe/objects";
import { recordEdit } from "./edit-subscription";
import { preparePlanChange } from "./quote-plan-change";
import { choosePlanSchema } from "./subscribe";

const QUOTE_LASTS_SECONDS = 30 * 60;
/** The quote may have come from a server whose clock is a little ahead. */
const CLOCK_SLACK_SECONDS = 5;

const CHARGE_NOW = {
  proration_behavior: "always_invoice",
  payment_behavior: "pending_if_incomplete",
} as const;
const FROM_NEXT_RENEWAL = { proration_behavior: "none" } as const;

const changePlanSchema = choosePlanSchema.extend({
  quote: z.object({ at: z.int(), due_now_cents: z.int(), monthly_cents: z.int() }).optional(),
});

function staleQuote(): AppError {
  return new AppError(
    "conflict",
    "The price shown is out of date, so nothing was changed or charged. Close this and open it again to see the current price.",
  );
}

/**
 * A plan above the one paid for is charged pro rata and starts once that is paid. Any other starts at the next renewal.
 * Given the `quote` that the owner saw, it charges that or refuses. Returns the invoice's page when the card did not
 * pay by itself.
 */
export function changePlan(actor: Actor, input: z.input<typeof changePlanSchema>): Promise<NextPage | null> {
  return manageBilling(actor, async () => {
    const { plan, quote: shown } = parseInput(changePlanSchema, input);
    const now = toUnix(new Date());
    const at = shown?.at ?? now;
    if (at > now + CLOCK_SLACK_SECONDS || at < now - QUOTE_LASTS_SECONDS) throw staleQuote();
    const change = await preparePlanChange(actor.workspaceId, plan, at);
    if (!change) return null;
    const { subscription, items, isUpgrade, quote } = change;
    if (
      shown &&
      (shown.due_now_cents !== quote.due_now_cents || shown.monthly_cents !== quote.monthly_cents)
    ) {
      throw staleQuote();
    }
    const { pending_update: waiting, latest_invoice: invoice } = await stripe().subscriptions.update(
      subscription.id,
      {
        items,
        ...(isUpgrade ? { ...CHARGE_NOW, proration_date: quote.at } : FROM_NEXT_RENEWAL),
        expand: ["latest_invoice"],
      },
    );
    await recordEdit(actor, {
      action: "subscription.changed",
      targetId: subscription.id,
      before: { plan: change.from },
      after: { plan },
    });
    const url = waiting && typeof invoice === "object" && invoice?.hosted_invoice_url;
    return url ? { url } : null;
  });
}
