import { z } from "zod";
import { pricing } from "@/lib/base/config/pricing";
import { creditAmount } from "@/lib/base/input/credits";
import { readTypedNumber, withoutSymbols } from "@/lib/base/input/typed-number";
import { dollarsInWords } from "../wording";

export const MAX_TOP_UP_DOLLARS = 10_000;
export const MAX_MONTHLY_CAP_DOLLARS = 1_000_000;

/** Whole dollars from the smallest top-up to `max`, as a number or as typed ("$1,000.00"). Gives cents. */
export function dollarsUpTo(max: number): z.ZodType<number, unknown> {
  return z.unknown().transform((value, context) => {
    const min = pricing().top_up.minimum_dollars;
    const typed = typeof value === "string" ? withoutSymbols(value) : value;
    const dollars = creditAmount.safeParse(typed).data;
    if (dollars !== undefined && dollars >= min && dollars <= max) return dollars * 100;
    const { problem } = readTypedNumber(String(typed));
    const range = `Use whole dollars, from ${dollarsInWords(min * 100)} to ${dollarsInWords(max * 100)}.`;
    context.addIssue(problem ? `${problem} ${range}` : range);
    return z.NEVER;
  });
}
