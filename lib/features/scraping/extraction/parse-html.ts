import { z } from "zod";
import type { Charge } from "@/lib/features/admission/charge";
import { pricing } from "@/lib/base/config/pricing";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { FIXTURE_HTML } from "../fixture-page";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import { webUrl } from "../option-fields";
import { describeCharge, type ParseReply } from "../replies";
import { parserField } from "../request-options";
import { extractData } from "./extract-data";
import { extractField } from "./extract-field";

export const parseHtmlInput = z.strictObject({
  html: z.string(),
  extract: extractField,
  url: webUrl.describe("The page's address, for resolving relative links. It is not fetched.").optional(),
  parser: parserField.optional(),
});

type ParseHtmlInput = z.output<typeof parseHtmlInput>;

export function priceParse({ html }: ParseHtmlInput): { cost: number; timeLimitMs: number } {
  if (Buffer.byteLength(html) > MAX_PAGE_BYTES) throw tooLarge("html");
  return { cost: pricing().costs.parse, timeLimitMs: scrapingSettings().EXTRACT_TIMEOUT_MS };
}

export async function parseHtml(
  input: ParseHtmlInput,
  charge: Charge,
  signal: AbortSignal,
): Promise<ParseReply> {
  const { workspaceId, mode } = charge.admission;
  const html = mode === "live" ? input.html : FIXTURE_HTML;
  const data = await extractData({ ...input, html }, { workspaceId, signal });
  return { data, meta: describeCharge(charge) };
}
