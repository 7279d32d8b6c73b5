import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { parseInput } from "@/lib/base/input/parse-input";
import { closeCheckouts, openCheckout } from "../checkout";
import { manageBilling, type NextPage } from "../manage-billing";
import { topUpCredits } from "../prices";
import { topUpTerms } from "../stripe/checkout-terms";
import { dollarsUpTo, MAX_TOP_UP_DOLLARS } from "./dollars";

/** Each open page costs a call to Stripe in every sync. */
const MAX_OPEN_CHECKOUTS = 5;

const buyCreditsSchema = z.strictObject({ dollars: dollarsUpTo(MAX_TOP_UP_DOLLARS) });

export function buyCredits(actor: Actor, input: z.input<typeof buyCreditsSchema>): Promise<NextPage> {
  return manageBilling(actor, async () => {
    const { dollars: cents } = parseInput(buyCreditsSchema, input);
    const credits = topUpCredits(cents);
    await closeCheckouts({ workspaceId: actor.workspaceId, kind: "top_up" }, MAX_OPEN_CHECKOUTS - 1);
    const { url } = await openCheckout(actor, { kind: "top_up", cents, credits }, topUpTerms(cents, credits));
    return { url };
  });
}
