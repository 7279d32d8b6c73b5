import { z } from "zod";
import { db } from "@/lib/base/db/client";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { webUrl } from "@/lib/features/scraping/option-fields";
import { priceScrape } from "@/lib/features/scraping/price-scrape";
import { scrapeInput, scrapeOptionFields, type ScrapeInput } from "@/lib/features/scraping/scrape-options";
import type { Format } from "@/lib/features/scraping/request-options";
import { tagField } from "@/lib/features/usage/tag";
import { DEFAULT_CONCURRENCY, MAX_CONCURRENCY, MAX_JOB_URLS, MAX_STREAM_URLS } from "./limits";
import { sealLines, unsealLines } from "./sealed-lines";

/**
 * URLs are validated in groups of this size. Each takes a few milliseconds, and other requests are served between
 * groups.
 */
const URLS_PER_ROW = 250;

const envelope = z.strictObject({
  ...scrapeOptionFields,
  concurrency: z.int().min(1).max(MAX_CONCURRENCY).default(DEFAULT_CONCURRENCY),
  tag: tagField.optional(),
  urls: z.array(z.unknown(), "Give a list of URLs.").min(1, "Give at least one URL."),
});

/** For the reference. `readBatchInput` checks the same, a few URLs at a time. */
function documented(maxUrls: number): z.ZodType {
  const urls = z
    .array(z.union([webUrl, scrapeInput]))
    .min(1)
    .max(maxUrls);
  return envelope.extend({
    urls: urls.describe("Each a URL, or an object whose options override the shared ones."),
  });
}

export const streamInputSchema = documented(MAX_STREAM_URLS);
export const jobInputSchema = documented(MAX_JOB_URLS);

export interface BatchInput {
  concurrency: number;
  total: number;
  tag: string | undefined;
  /** Those other than HTML that any URL asks for. */
  formats: Format[];
  /** Of the cheapest URL. */
  leastCost: number;
  rows: { firstIndex: number; sealed: Buffer<ArrayBuffer> }[];
}

export async function readBatchInput(
  batchId: string,
  mode: Mode,
  input: unknown,
  maxUrls: number,
): Promise<BatchInput> {
  const { urls, concurrency, tag, ...shared } = parseInput(envelope, input);
  if (urls.length > maxUrls) {
    const [given, limit] = [urls.length, maxUrls].map((count) => count.toLocaleString("en-US"));
    throw new AppError("payload_too_large", `This request has ${given} URLs; the limit is ${limit}.`);
  }
  const rows: BatchInput["rows"] = [];
  const formats = new Set<Format>();
  let leastCost = Infinity;
  for (let firstIndex = 0; firstIndex < urls.length; firstIndex += URLS_PER_ROW) {
    const lines = urls.slice(firstIndex, firstIndex + URLS_PER_ROW).map((url, offset) => {
      const { own, cost } = checkItem(url, firstIndex + offset, shared, mode);
      leastCost = Math.min(leastCost, cost);
      for (const format of own.formats ?? shared.formats ?? []) if (format !== "html") formats.add(format);
      return JSON.stringify(own);
    });
    // Each row starts with the shared options, so they are not repeated for every URL.
    rows.push({ firstIndex, sealed: await sealLines(batchId, [JSON.stringify(shared), ...lines]) });
  }
  return { concurrency, total: urls.length, tag, formats: [...formats].sort(), leastCost, rows };
}

function checkItem(
  given: unknown,
  index: number,
  shared: object,
  mode: Mode,
): { own: ScrapeInput; cost: number } {
  let own: ScrapeInput | undefined;
  try {
    own = parseInput(scrapeInput, typeof given === "object" && given ? given : { url: given });
    return { own, cost: priceScrape({ ...shared, ...own }, mode).cost };
  } catch (error) {
    // A blocked URL fails alone, when its turn comes.
    if (own && error instanceof AppError && error.code === "aup_violation") return { own, cost: 0 };
    if (!(error instanceof AppError) || !error.details.fields) throw error;
    const name = (field: string): string => {
      if (typeof given !== "object" && field === "url") return `urls.${index}`;
      const isSharedExtract = own && !own.extract && !own.parser && field.startsWith("extract.");
      return isSharedExtract ? field : `urls.${index}.${field}`;
    };
    throw invalidFields(
      Object.fromEntries(Object.entries(error.details.fields).map(([field, why]) => [name(field), why])),
    );
  }
}

export interface Item {
  index: number;
  input: ScrapeInput;
}

/** The batch's URLs that have no stored result, in order, read a row at a time. */
export async function* itemsLeft(batchId: string, total: number): AsyncGenerator<Item> {
  const finished = new Uint8Array(total);
  for (const { indexes } of await db().batchResults.findMany({
    where: { batchId },
    select: { indexes: true },
  })) {
    for (const index of indexes) finished[index] = 1;
  }
  for (let index = finished.indexOf(0); index >= 0; index = finished.indexOf(0, index)) {
    const row = await db().batchInputs.findFirst({
      where: { batchId, firstIndex: { lte: index } },
      orderBy: { firstIndex: "desc" },
    });
    if (!row) return;
    const [shared, ...items] = (await unsealLines(batchId, row.sealed)).map(
      (line) => JSON.parse(line) as ScrapeInput,
    );
    for (const [offset, own] of items.entries()) {
      if (!finished[row.firstIndex + offset])
        yield { index: row.firstIndex + offset, input: { ...shared, ...own } };
    }
    index = row.firstIndex + items.length;
  }
}
