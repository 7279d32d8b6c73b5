import { z } from "zod";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { OTHER_TAGS } from "./storage/layout";

export const MAX_TAG_LENGTH = 100;

/** A tag as it is stored and searched for: the same text, however its accents were encoded. */
export const tagText = lineOfText(MAX_TAG_LENGTH).transform((text) => text.normalize());

/** A blank tag is no tag, so that a program can send an unset variable. */
export const tagField = z
  .preprocess(
    (value) => (typeof value === "string" && !value.trim() ? undefined : value),
    tagText
      .refine((tag) => tag !== OTHER_TAGS, `Usage reserves ${OTHER_TAGS}. Choose another tag.`)
      .optional(),
  )
  .optional()
  .describe("Your label for the client or task, shown in usage and the request log.");

const tagHeader = z.object({ "X-Hd-Tag": tagField });

/** The tag in an `X-Hd-Tag` header. Node reads header bytes as Latin-1, and most clients send UTF-8. */
export function readTag(header: string | string[] | undefined): string | undefined {
  if (header === undefined) return undefined;
  const latin1 = String(header);
  const utf8 = Buffer.from(latin1, "latin1").toString();
  return parseInput(tagHeader, { "X-Hd-Tag": utf8.includes("\uFFFD") ? latin1 : utf8 })["X-Hd-Tag"];
}
