import { z } from "zod";

/** Far enough below 2^53 that sums of such amounts stay exact as JSON numbers. */
const MAX_CREDITS = 1_000_000_000_000;

const WHOLE = "Use a whole number of credits, such as 50000.";

// "1,000", "1 000", "1_000" and "1'000" are one thousand. "1.000" could be one, so it stays text and is refused.
function readTyped(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim();
  return /^(\d+|\d{1,3}([,_'’\s]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : value;
}

/** A number of credits, as a JSON number or as a person types it. */
export const creditAmount = z.preprocess(
  readTyped,
  z
    .number({ error: WHOLE })
    .min(0, "This cannot be negative.")
    .max(MAX_CREDITS, `Use at most ${MAX_CREDITS.toLocaleString("en-US")} credits.`)
    .int(WHOLE),
);
