import { z } from "zod";
import { PLAN_NAMES } from "@/lib/base/config/pricing";
import { readBalance, type BalanceView } from "@/lib/features/ledger/wallet";
import { keyedRoute, type Route } from "../route";

const balanceSchema = z.object({
  balance: z.int(),
  plan: z.enum(PLAN_NAMES),
  plan_credits: z
    .int()
    .describe("Credits from the plan. They are spent first, and expire at the end of the billing period."),
  period_ends_at: z.iso.datetime().nullable(),
}) satisfies z.ZodType<BalanceView>;

export const balanceRoutes: Route[] = [
  keyedRoute({
    method: "GET",
    path: "/v1/balance",
    scope: "billing",
    tag: "Billing",
    summary: "Read the balance and plan",
    output: balanceSchema,
    handle: ({ actor }) => readBalance(actor),
  }),
];
