import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { anyRows, readableRows } from "../readable-rows";
import { CYCLE_SECONDS, type Allowance } from "../request-limits";
import { KEY_PREFIX, type PollContext, type WorkItem } from "../source";
import { SourceError } from "../source-errors";
import { githubClient, PAGE_SIZE, SEARCH_CAP, searchTerms } from "./github-client";
import type { Blob } from "./scan-blob";
import { SearchAttempts } from "./search-attempts";

/** GitHub indexes no larger file. */
const MAX_FILE_BYTES = 384 * 1024;

const CODE_SEARCH: Allowance = {
  name: "code_search",
  windows: [
    { limit: 10, windowSeconds: 61 },
    { limit: 120, windowSeconds: CYCLE_SECONDS },
  ],
  patienceSeconds: 61,
};

interface Query {
  term: string;
  page: number;
  /** File sizes, both ends included. */
  sizes?: [number, number];
}

/** Code search has no dates, so each pass runs every query. A pass that is cut short goes on from here. */
export interface CodePass {
  queries: Query[];
  sawCanary: boolean;
  /** A search for the prefix failed, so the canary's absence says nothing. */
  prefixFailed?: boolean;
}

const results = z.object({
  total_count: z.number(),
  incomplete_results: z.boolean().optional(),
  items: anyRows,
});
const match = z.object({
  path: z.string(),
  sha: z.string(),
  html_url: z.string(),
  repository: z.object({ full_name: z.string(), private: z.boolean().optional() }),
  text_matches: z.array(z.object({ fragment: z.string().optional() })).catch([]),
});
type Results = z.output<typeof results>;

export function newCodePass(): CodePass {
  return { queries: searchTerms().map((term) => ({ term, page: 1 })), sawCanary: false };
}

function followUps(query: Query, found: Results, context: PollContext): Query[] {
  const { term, page, sizes: [smallest, largest] = [0, MAX_FILE_BYTES] } = query;
  if (found.total_count > SEARCH_CAP && page === 1) {
    if (smallest < largest) {
      // Most files are small, so the geometric middle halves their number best.
      const middle = Math.min(Math.floor(Math.sqrt((smallest + 1) * largest)), largest - 1);
      return [
        { term, page, sizes: [smallest, middle] },
        { term, page, sizes: [middle + 1, largest] },
      ];
    }
    context.noteIncomplete("A code search has more results than the 1,000 that GitHub gives.");
  }
  const more = found.items.length > 0 && page * PAGE_SIZE < Math.min(found.total_count, SEARCH_CAP);
  return more ? [{ ...query, page: page + 1 }] : [];
}

function showsCanary(items: z.output<typeof match>[]): boolean {
  const canary = leakSettings().LEAK_CANARY_TOKEN;
  return (
    !!canary && items.some((item) => item.text_matches.some(({ fragment }) => fragment?.includes(canary)))
  );
}

export async function* searchCode(
  start: CodePass,
  context: PollContext,
): AsyncGenerator<{ pass: CodePass; items: WorkItem<Blob>[] }> {
  const github = githubClient(context.signal);
  const attempts = new SearchAttempts(context);
  let pass = start;
  for (let query = pass.queries[0]; query; query = pass.queries[0]) {
    const { term, page, sizes } = query;
    const found = await attempts.run(term, () =>
      github.json("/search/code", results, {
        allowance: CODE_SEARCH,
        headers: { accept: "application/vnd.github.text-match+json" },
        query: { q: sizes ? `${term} size:${sizes.join("..")}` : term, per_page: PAGE_SIZE, page },
      }),
    );
    if (found?.incomplete_results)
      context.noteIncomplete("A code search timed out at GitHub and gave only some results.");
    const matches = await readableRows(found?.items ?? [], match, context);
    // A query that failed leaves the pass too, or it would block every later one. The next pass repeats it.
    pass = {
      queries: [...(found ? followUps(query, found, context) : []), ...pass.queries.slice(1)],
      sawCanary: pass.sawCanary || (term === KEY_PREFIX && showsCanary(matches)),
      prefixFailed: pass.prefixFailed || (term === KEY_PREFIX && !found),
    };
    // Search also covers the private repositories that the token can read. A key there is not published.
    const items = matches
      .filter((item) => !item.repository.private)
      .map(({ repository: { full_name: repository }, path, sha, html_url: url }): WorkItem<Blob> => ({
        key: `${repository} ${path} ${sha}`,
        label: `${repository}/${path}`,
        target: { kind: "blob", repository, path, sha, url },
      }));
    yield { pass, items };
  }
  attempts.throwIfAllFailed();
  if (leakSettings().LEAK_CANARY_TOKEN && !pass.sawCanary && !pass.prefixFailed) {
    throw new SourceError(
      "Searching for the key prefix did not find the canary, so it would miss real keys too.",
    );
  }
}
