import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { CYCLE_SECONDS, type Allowance } from "../request-limits";
import { KEY_PREFIX, type PollContext, type WorkItem } from "../source";
import { hasStatus } from "../source-errors";
import { githubClient, PAGE_SIZE, SEARCH_CAP, searchTerms } from "./github-client";
import type { Blob } from "./scan-blob";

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
}

const results = z.object({
  total_count: z.number(),
  incomplete_results: z.boolean().optional(),
  items: z.array(
    z.object({
      path: z.string(),
      sha: z.string(),
      html_url: z.string(),
      repository: z.object({ full_name: z.string(), private: z.boolean().optional() }),
      text_matches: z.array(z.object({ fragment: z.string().optional() })).optional(),
    }),
  ),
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
    context.notePartial("A code search has more results than the 1,000 that GitHub gives.");
  }
  const more = found.items.length > 0 && page * PAGE_SIZE < Math.min(found.total_count, SEARCH_CAP);
  return more ? [{ ...query, page: page + 1 }] : [];
}

function showsCanary({ items }: Results): boolean {
  const canary = leakSettings().LEAK_CANARY_TOKEN;
  return (
    !!canary && items.some((item) => item.text_matches?.some(({ fragment }) => fragment?.includes(canary)))
  );
}

export async function* searchCode(
  start: CodePass,
  context: PollContext,
): AsyncGenerator<{ pass: CodePass; items: WorkItem<Blob>[] }> {
  const github = githubClient(context.signal);
  let pass = start;
  for (let query = pass.queries[0]; query; query = pass.queries[0]) {
    const { term, page, sizes } = query;
    const found = await github
      .json("/search/code", results, {
        allowance: CODE_SEARCH,
        headers: { accept: "application/vnd.github.text-match+json" },
        query: { q: sizes ? `${term} size:${sizes.join("..")}` : term, per_page: PAGE_SIZE, page },
      })
      .catch((error: unknown): Results => {
        if (!hasStatus(error, 422)) throw error;
        // Left in the stored pass, it would block every later search, even once the setting is mended.
        context.notePartial("GitHub refused a code search. The operator should check LEAK_SEARCH_TERMS.");
        return { total_count: 0, items: [] };
      });
    if (found.incomplete_results)
      context.notePartial("A code search timed out at GitHub and gave only some results.");
    pass = {
      queries: [...followUps(query, found, context), ...pass.queries.slice(1)],
      sawCanary: pass.sawCanary || (term === KEY_PREFIX && showsCanary(found)),
    };
    // Search also covers the private repositories that the token can read. A key there is not published.
    const items = found.items
      .filter((item) => !item.repository.private)
      .map(({ repository: { full_name: repository }, path, sha, html_url: url }): WorkItem<Blob> => ({
        key: `${repository} ${path} ${sha}`,
        label: `${repository}/${path}`,
        target: { kind: "blob", repository, path, sha, url },
      }));
    yield { pass, items };
  }
}
