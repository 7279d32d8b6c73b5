import { findGaps, wantsLinks } from "../ai-parser/find-gaps";
import { textForModel } from "../ai-parser/text-for-model";
import { toMarkdown } from "../formats/to-markdown";
import { toText } from "../formats/to-text";
import { MAX_PAGE_BYTES } from "../limits/page-size";
import type { Format } from "../request-options";
import type { PageConventions } from "./convert-value";
import { loadDocument, type PageDocument, type PageSource } from "./load-document";
import { readPlan, type Field } from "./plan";
import { fillFields, type Extracted } from "./read-fields";
import type { Sources } from "./sources";

export interface ExtractionTask extends PageSource {
  extract?: Record<string, unknown>;
  formats?: Format[];
  /** Set for the AI parser: the most page text that its model may be sent. */
  modelCharacters?: number;
}

/** What is left for the AI parser's model to find, and the text to find it in. */
export interface Question {
  fields: Field[];
  pageText: string;
  conventions: PageConventions;
}

export interface PageReading {
  data: Extracted | null;
  sources: Sources;
  markdown?: string;
  text?: string;
  question?: Question;
}

function convert(page: PageDocument, { html, contentType }: PageSource, format: "markdown" | "text"): string {
  if (page.kind === "json") return page.text;
  // Plain text has no markup to convert, and parsing it as HTML would run its lines together.
  if (/^\s*text\/(plain|markdown|csv)/i.test(contentType ?? "") && !/^\s*<(!doctype|html|\?xml)/i.test(html))
    return html;
  const nodes = page.$.root().contents().toArray();
  const isXml = page.kind === "xml";
  const converted =
    format === "text" || isXml ? toText(nodes, { isXml }) : toMarkdown(nodes, page.conventions.baseUrl);
  if (converted.length > MAX_PAGE_BYTES) throw new RangeError("the converted page is too large");
  return converted;
}

/** Everything that needs the page parsed, from one parse. Throws as `fillFields` does. */
export function readPage(task: ExtractionTask): PageReading {
  const { extract, formats = [], modelCharacters } = task;
  const page = loadDocument(task);
  const fields = extract && readPlan(extract, modelCharacters !== undefined);
  const reading: PageReading = fields ? fillFields(page, task.url, fields) : { data: null, sources: {} };
  for (const format of new Set(formats)) if (format !== "html") reading[format] = convert(page, task, format);

  if (fields && reading.data && modelCharacters !== undefined) {
    const gaps = findGaps(fields, reading.data);
    const pageText = gaps.length > 0 ? textForModel(page, modelCharacters, wantsLinks(gaps)) : "";
    if (pageText) reading.question = { fields: gaps, pageText, conventions: page.conventions };
  }
  return reading;
}
