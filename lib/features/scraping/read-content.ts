import { pricing } from "@/lib/base/config/pricing";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { invalidFields } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import type { Charge } from "@/lib/features/admission/charge";
import { requireModel } from "./ai-parser/ask-model";
import { answerQuestion, fillGaps, sampleAnswer } from "./ai-parser/fill-gaps";
import { extractData } from "./extraction/extract-data";
import { checkSuitsParser } from "./extraction/extract-field";
import type { PageSource } from "./extraction/load-document";
import type { PageReading } from "./extraction/read-page";
import type { Format, Parser } from "./request-options";

/** The options that say what to make of a page once we have it. */
export interface ContentOptions {
  extract?: Record<string, unknown>;
  formats?: Format[];
  parser?: Parser;
}

function needsParsing({ extract, formats }: ContentOptions): boolean {
  return extract !== undefined || (formats?.some((format) => format !== "html") ?? false);
}

/** Throws what can be refused before a charge, and otherwise gives the longest that `readContent` can take, in ms. */
export function checkContentOptions(options: ContentOptions, mode: Mode): number {
  const { extract, parser } = options;
  const { EXTRACT_TIMEOUT_MS, PARSER_MODEL_TIMEOUT_MS } = scrapingSettings();
  if (extract) checkSuitsParser(extract, parser);
  if (parser !== "ai") return needsParsing(options) ? EXTRACT_TIMEOUT_MS : 0;
  if (mode === "live") requireModel();
  if (!extract) throw invalidFields({ parser: "The AI parser needs extract, to know which fields to find." });
  return EXTRACT_TIMEOUT_MS + PARSER_MODEL_TIMEOUT_MS;
}

/** Extracts and converts a page. The model is paid for only once the rules have left it something to do. */
export async function readContent(
  page: PageSource,
  options: ContentOptions,
  charge: Charge,
  signal: AbortSignal,
): Promise<Omit<PageReading, "question">> {
  if (!needsParsing(options)) return { data: null, sources: {} };
  const { extract, formats, parser } = options;
  const { workspaceId, mode } = charge.admission;
  const caller = { workspaceId, signal };
  const modelCharacters = parser === "ai" ? scrapingSettings().PARSER_MODEL_MAX_CHARS : undefined;
  const { question, ...reading } = await extractData({ ...page, extract, formats, modelCharacters }, caller);
  if (!question || !reading.data) return reading;

  if (mode === "live") await charge.addPart("AI parser", pricing().costs.ai_parser);
  const answer = mode === "live" ? await answerQuestion(question, caller) : sampleAnswer(question.fields);
  return {
    ...reading,
    ...fillGaps({ data: reading.data, sources: reading.sources }, question.fields, answer),
  };
}
