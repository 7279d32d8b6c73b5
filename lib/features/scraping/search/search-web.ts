import { z } from "zod";
import type { Charge } from "@/lib/features/admission/charge";
import { pricing } from "@/lib/base/config/pricing";
import type { Mode } from "@/lib/base/input/fields";
import { FIXTURE_HOST } from "../fixture-page";
import { countryCode } from "../option-fields";
import { describeCharge, type SearchReply } from "../replies";
import { domainOf, isWebUrl } from "../target-url";
import { askSearxng, SEARCH_TIMEOUT_MS, searxngUrl, type Hit } from "./ask-searxng";

const FIXTURE_RESULTS = 10;
// SearXNG reads such words as commands: a redirect elsewhere, another engine, language or timeout.
const COMMAND_MARKS = /(?<=^|\s)[!:<]+(?=\S)/g;

export const searchInput = z.strictObject({
  q: z.string().trim().min(1, "This cannot be empty.").max(500, "Use at most 500 characters."),
  country: countryCode.optional(),
  language: z
    .string()
    .trim()
    .toLowerCase()
    .regex(/^[a-z]{2,3}([-_][a-z]{2})?$/, "Use a language code such as en or pt-BR.")
    .optional(),
  page: z.coerce.number().int().min(1).max(10).default(1),
});

type SearchInput = z.output<typeof searchInput>;

export function priceSearch(
  { q }: SearchInput,
  mode: Mode,
): { cost: number; timeLimitMs: number; target: string } {
  if (mode === "live") searxngUrl();
  return { cost: pricing().costs.search, timeLimitMs: SEARCH_TIMEOUT_MS, target: q };
}

/** SearXNG takes a country only as part of a locale, so a country alone goes with its main language. */
function localeOf({ language, country }: SearchInput): string | undefined {
  const [spoken, ownRegion] = language?.split(/[-_]/) ?? [];
  const region = (country ?? ownRegion)?.toUpperCase();
  return region ? `${spoken ?? new Intl.Locale(`und-${region}`).maximize().language}-${region}` : spoken;
}

function fixtureHits(q: string): Hit[] {
  return Array.from({ length: FIXTURE_RESULTS }, (_, index) => ({
    url: `https://${FIXTURE_HOST}/results/${index + 1}`,
    title: `Sample result ${index + 1} for ${q}`,
    content: "A sample result, returned for every test key.",
  }));
}

function rank(hits: Hit[]): SearchReply["results"] {
  return hits
    .flatMap(({ url, title, content }) => {
      const link = URL.parse(url ?? "");
      if (!url || !link || !isWebUrl(link)) return [];
      return { title: title ?? "", url, domain: domainOf(link.hostname), snippet: content ?? "" };
    })
    .map((result, index) => ({ position: index + 1, ...result }));
}

export async function searchWeb(
  input: SearchInput,
  charge: Charge,
  signal: AbortSignal,
): Promise<SearchReply> {
  const { q, page, country = null, language = null } = input;
  const locale = localeOf(input);
  const terms = { q: q.replace(COMMAND_MARKS, ""), pageno: page, ...(locale && { language: locale }) };
  const hits = charge.admission.mode === "live" ? await askSearxng(terms, signal) : fixtureHits(q);
  return { query: q, results: rank(hits), meta: { ...describeCharge(charge), page, country, language } };
}
