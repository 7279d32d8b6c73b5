import { z } from "zod";
import type { Charge } from "@/lib/features/admission/charge";
import { pricing } from "@/lib/base/config/pricing";
import type { Mode } from "@/lib/base/input/fields";
import { fixtureContent } from "../fixture-page";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import { webUrl } from "../option-fields";
import { checkContentOptions, readContent } from "../read-content";
import { describeCharge, type ParseReply } from "../replies";
import { parserField } from "../request-options";
import { extractField } from "./extract-field";

export const parseHtmlInput = z.strictObject({
  html: z.string(),
  extract: extractField,
  url: webUrl.describe("The page's address, for resolving relative links. It is not fetched.").optional(),
  parser: parserField.optional(),
});

type ParseHtmlInput = z.output<typeof parseHtmlInput>;

export function priceParse(input: ParseHtmlInput, mode: Mode): { cost: number; timeLimitMs: number } {
  if (Buffer.byteLength(input.html) > MAX_PAGE_BYTES) throw tooLarge("html");
  return { cost: pricing().costs.parse, timeLimitMs: checkContentOptions(input, mode) };
}

export async function parseHtml(
  input: ParseHtmlInput,
  charge: Charge,
  signal: AbortSignal,
): Promise<ParseReply> {
  const html = charge.admission.mode === "live" ? input.html : fixtureContent(input).html;
  const { data, sources } = await readContent({ html, url: input.url }, input, charge, signal);
  return { data: data ?? {}, meta: { ...describeCharge(charge), sources } };
}
