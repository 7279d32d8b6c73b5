import { closeScraping } from "@/lib/features/scraping/close-scraping";
import { parseHtml, parseHtmlInput, priceParse } from "@/lib/features/scraping/extraction/parse-html";
import { MAX_PAGE_BYTES, MEGABYTE } from "@/lib/features/scraping/limits/page-size";
import { performScrape } from "@/lib/features/scraping/perform-scrape";
import { priceScrape } from "@/lib/features/scraping/price-scrape";
import { parseReply, scrapeReply, searchReply } from "@/lib/features/scraping/replies";
import { scrapeInput, scrapeQuery } from "@/lib/features/scraping/scrape-options";
import { priceSearch, searchInput, searchWeb } from "@/lib/features/scraping/search/search-web";
import { meteredRoute, type Route } from "../route";

const tag = "Data";
const JSON_ESCAPING_ROOM = 7 * MEGABYTE;

const scrape = { path: "/v1/scrape", tag, scope: "scrape", output: scrapeReply, price: priceScrape } as const;
const search = {
  path: "/v1/serp",
  tag,
  scope: "serp",
  input: searchInput,
  output: searchReply,
  price: priceSearch,
} as const;

export const dataRoutes: Route[] = [
  meteredRoute({
    ...scrape,
    method: "GET",
    summary: "Scrape a page, with options in the query",
    description: "Takes the options of the POST form, with `extract`, `retry` and `headers` as JSON text.",
    input: scrapeQuery,
    handle: ({ input, charge, signal }) => performScrape(input, charge, signal),
  }),
  meteredRoute({
    ...scrape,
    method: "POST",
    summary: "Scrape a page",
    description: "Fetches or renders a page and extracts fields from it. A failure costs nothing.",
    input: scrapeInput,
    handle: ({ input, charge, signal }) => performScrape(input, charge, signal),
    onStopped: closeScraping,
  }),
  meteredRoute({
    method: "POST",
    path: "/v1/parse",
    tag,
    summary: "Extract fields from HTML",
    description:
      "Reads structured data, what a shop page shows, CSS selectors and JSONPath. A field that is not found is null.",
    scope: "parse",
    input: parseHtmlInput,
    output: parseReply,
    maxBodyBytes: MAX_PAGE_BYTES + JSON_ESCAPING_ROOM,
    rawTextFields: ["html"],
    price: priceParse,
    handle: ({ input, charge, signal }) => parseHtml(input, charge, signal),
  }),
  meteredRoute({
    ...search,
    method: "GET",
    summary: "Search the web, with options in the query",
    handle: ({ input, charge, signal }) => searchWeb(input, charge, signal),
  }),
  meteredRoute({
    ...search,
    method: "POST",
    summary: "Search the web",
    description: "Unlike the GET form it takes an Idempotency-Key, so a retry is not charged again.",
    handle: ({ input, charge, signal }) => searchWeb(input, charge, signal),
  }),
];
