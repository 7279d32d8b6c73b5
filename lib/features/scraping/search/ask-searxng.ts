import { request } from "undici";
import { z } from "zod";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { AppError } from "@/lib/base/errors/app-error";
import { log } from "@/lib/base/log/logger";
import { MEGABYTE } from "../limits/page-size";
import { withTimeLimit } from "../limits/time-limit";
import { basicAuthorization } from "../target-url";

export const SEARCH_TIMEOUT_MS = 20_000;
const MAX_ANSWER_BYTES = 5 * MEGABYTE;

const answerSchema = z.object({
  results: z.array(
    z.object({ url: z.string().nullish(), title: z.string().nullish(), content: z.string().nullish() }),
  ),
  unresponsive_engines: z.array(z.unknown()).default([]),
});

export type Hit = z.output<typeof answerSchema>["results"][number];

interface SearchTerms {
  q: string;
  pageno: number;
  language?: string;
}

export function searxngUrl(): string {
  const url = scrapingSettings().SEARXNG_URL;
  if (!url) throw new AppError("not_configured", "Search is not available on this service.");
  return url;
}

function failed(problem: string, details: { http_status?: number } = {}): AppError {
  return new AppError("upstream_failed", `The search provider ${problem}.`, details);
}

async function readAnswer(body: AsyncIterable<Buffer>): Promise<z.output<typeof answerSchema>> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    length += chunk.length;
    if (length > MAX_ANSWER_BYTES) throw failed("sent too large an answer");
    chunks.push(chunk);
  }
  try {
    return answerSchema.parse(JSON.parse(Buffer.concat(chunks).toString()));
  } catch {
    throw failed("sent something other than search results");
  }
}

async function ask(terms: SearchTerms, signal: AbortSignal): Promise<Hit[]> {
  // The operator chose this address, which is usually a private one, so the egress guard does not apply.
  const url = new URL(`${searxngUrl().replace(/\/search$/, "")}/search`);
  const { statusCode, body } = await request(url.origin + url.pathname, {
    query: { ...terms, format: "json" },
    headers: { accept: "application/json", authorization: basicAuthorization(url) },
    signal,
  });
  if (statusCode !== 200) {
    await body.dump();
    throw failed(`answered with status ${statusCode}`, { http_status: statusCode });
  }
  const answer = await readAnswer(body);
  // SearXNG answers 200 even when its engines were blocked or timed out.
  if (answer.results.length === 0 && answer.unresponsive_engines.length > 0) {
    throw failed("found nothing while some of its engines were failing");
  }
  return answer.results;
}

/** SearXNG's results, best first. An empty list means that nothing matched, never that something broke. */
export function askSearxng(terms: SearchTerms, signal: AbortSignal): Promise<Hit[]> {
  const timeoutError = (): AppError =>
    new AppError("upstream_timeout", "The search provider did not answer in time.");
  return withTimeLimit({ ms: SEARCH_TIMEOUT_MS, signal, timeoutError }, (limited) =>
    ask(terms, limited).catch((error: unknown) => {
      if (error instanceof AppError) throw error;
      log.warn({ err: error }, "SearXNG could not be reached");
      throw failed("could not be reached");
    }),
  );
}
