import { z } from "zod";
import { pricing } from "@/lib/base/config/pricing";
import { creditAmount } from "@/lib/base/input/credits";
import { dollarsInWords } from "../wording";

export const MAX_TOP_UP_DOLLARS = 10_000;
export const MAX_MONTHLY_CAP_DOLLARS = 1_000_000;

function withoutSymbols(value: unknown): unknown {
  return typeof value === "string" ? value.replace(/^\s*\$|\.00?\s*$/g, "") : value;
}

/** Whole dollars from the smallest top-up to `max`, as a number or as typed ("$1,000.00"). Gives cents. */
export function dollarsUpTo(max: number): z.ZodType<number, unknown> {
  return z.unknown().transform((value, context) => {
    const min = pricing().top_up.minimum_dollars;
    const dollars = creditAmount.safeParse(withoutSymbols(value)).data;
    if (dollars !== undefined && dollars >= min && dollars <= max) return dollars * 100;
    context.addIssue(`Use whole dollars, from ${dollarsInWords(min * 100)} to ${dollarsInWords(max * 100)}.`);
    return z.NEVER;
  });
}
