import { z } from "zod";
import { fromTyped } from "./typed-number";

/** Far enough below 2^53 that sums of such amounts stay exact as JSON numbers. */
const MAX_CREDITS = 1_000_000_000_000;

const WHOLE = "Use a whole number of credits, such as 50000.";

/** A number of credits, as a JSON number or as a person types it. */
export const creditAmount = z.preprocess(
  fromTyped,
  z
    .number({ error: WHOLE })
    .min(0, "This cannot be negative.")
    .max(MAX_CREDITS, `Use at most ${MAX_CREDITS.toLocaleString("en-US")} credits.`)
    .int(WHOLE),
);
