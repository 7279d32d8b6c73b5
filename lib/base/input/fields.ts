import { z } from "zod";
import { redactSecrets } from "@/lib/base/log/redact";

/** Postgres stores neither NUL nor half a surrogate pair. */
export function isStorable(text: string): boolean {
  return text.isWellFormed() && !text.includes("\0");
}

/** One line of a person's text, such as a name. A pasted key is masked, so it is never stored in the clear. */
export function lineOfText(maxLength: number): z.ZodType<string, string> {
  return z
    .string()
    .trim()
    .min(1, "This cannot be empty.")
    .max(maxLength, `Use at most ${maxLength} characters.`)
    .refine((text) => isStorable(text) && !/\p{Cc}/u.test(text), "Remove line breaks and control characters.")
    .overwrite(redactSecrets);
}

/** The id of one of our objects. Whether it exists is for the query to say. */
export const objectId = z
  .string()
  .trim()
  .regex(/^[\w-]{1,80}$/, "This is not an id.");

export const emailAddress = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .pipe(z.email("Enter an email address such as name@example.com."));

/** One of a fixed set of lower-case words, accepted in any letter case. */
export function oneOf<const Word extends string>(words: readonly [Word, ...Word[]]): z.ZodType<Word> {
  return z.preprocess(
    (value) => (typeof value === "string" ? value.trim().toLowerCase() : value),
    z.enum(words, { error: `Use one of: ${words.join(", ")}.` }),
  );
}

export const MODES = ["live", "test"] as const;
export type Mode = (typeof MODES)[number];
export const modeField = oneOf(MODES);
