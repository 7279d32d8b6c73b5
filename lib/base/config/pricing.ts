import { readFileSync } from "node:fs";
import { z } from "zod";
import { defineSettings } from "./define-settings";
import defaults from "./plans.json" with { type: "json" };

export const PLAN_NAMES = ["free", "pro", "scale", "enterprise"] as const;
export type PlanName = (typeof PLAN_NAMES)[number];

/** Open streams per workspace; null is unlimited. Fixed, unlike the rest of a plan. */
export const OPEN_STREAMS: Record<PlanName, number | null> = { free: 2, pro: 8, scale: 32, enterprise: null };

const amount = z.int32().min(0);
const planSchema = z.strictObject({
  monthly_cents: amount.nullable(),
  monthly_credits: amount,
  requests_per_second: amount.min(1).nullable(),
});
const pricingSchema = z.strictObject({
  plans: z.record(z.enum(PLAN_NAMES), planSchema),
  top_up: z.strictObject({ credits_per_dollar: amount.min(1), minimum_dollars: amount.min(1) }),
  costs: z.record(
    z.enum(["fetch", "render", "residential", "mobile", "search", "parse", "ai_parser"]),
    amount,
  ),
});

export type Plan = z.output<typeof planSchema>;
export type Pricing = z.output<typeof pricingSchema>;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function overlay(base: unknown, override: unknown): unknown {
  if (!isRecord(base) || !isRecord(override)) return override;
  const changed = Object.entries(override).map(([name, value]) => [name, overlay(base[name], value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

const plansFile = z
  .string()
  .optional()
  .transform((path, context): unknown => {
    if (!path) return defaults;
    try {
      // TextDecoder drops a byte-order mark.
      return overlay(defaults, JSON.parse(new TextDecoder().decode(readFileSync(path))));
    } catch (error) {
      context.addIssue(`cannot be read as JSON (${(error as Error).message})`);
      return z.NEVER;
    }
  });

/** `plans.json`, overlaid with whatever the operator's `PLANS_FILE` names. */
export const pricing: () => Pricing = defineSettings(
  z.object({ PLANS_FILE: plansFile.pipe(pricingSchema) }).transform((env) => env.PLANS_FILE),
);
