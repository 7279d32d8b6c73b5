import { z } from "zod";
import { Prisma } from "@/lib/base/db/generated/client";
import { isStorable, lineOfText } from "@/lib/base/input/fields";
import { redactSecrets } from "@/lib/base/log/redact";

const MAX_PAIRS = 20;
const MAX_NAME_LENGTH = 40;
const MAX_VALUE_LENGTH = 500;

export type Metadata = Record<string, string>;

const name = lineOfText(MAX_NAME_LENGTH);
const value = z
  .string({ error: 'Metadata holds text: put this value in quotes, as in "42".' })
  .max(MAX_VALUE_LENGTH, `Use at most ${MAX_VALUE_LENGTH} characters.`)
  .refine(isStorable, "Remove the NUL or broken character.")
  .overwrite(redactSecrets);

/** Names are checked as they were sent: a record would silently drop `__proto__`, and trimming could merge two. */
function checkNames(given: unknown, context: z.RefinementCtx): unknown {
  const names = typeof given === "object" && given !== null ? Object.keys(given) : [];
  if (names.length > MAX_PAIRS)
    context.addIssue(`This has ${names.length} pairs; the limit is ${MAX_PAIRS}.`);
  else if (names.includes("__proto__")) context.addIssue("Use another name than __proto__.");
  else if (names.some((one) => name.safeParse(one).data !== one)) {
    context.addIssue(
      `A name is one line of 1 to ${MAX_NAME_LENGTH} characters, with no space at either end.`,
    );
  }
  return given;
}

export const metadataField = z
  .preprocess(checkNames, z.record(z.string(), value, { error: "Give an object of names and text." }))
  .nullish()
  .describe(`Up to ${MAX_PAIRS} pairs of text of your own. Setting it replaces all of them.`);

/** Undefined leaves the column as it is. */
export function metadataColumn(
  metadata: Metadata | null | undefined,
): Metadata | typeof Prisma.DbNull | undefined {
  if (metadata === undefined) return undefined;
  return metadata && Object.keys(metadata).length > 0 ? metadata : Prisma.DbNull;
}
