import { z } from "zod";
import { anyRows, readableRows } from "../readable-rows";
import type { Allowance } from "../request-limits";
import type { PollContext, SourceContext, WorkItem } from "../source";
import { githubClient, PAGE_SIZE, SEARCH_CAP, searchTerms } from "./github-client";
import { SearchAttempts } from "./search-attempts";

const SEARCH: Allowance = {
  name: "search",
  windows: [{ limit: 30, windowSeconds: 61 }],
  patienceSeconds: 61,
};
/** A commit is pushed and indexed some time after its date, so results this much older than the cursor are read. */
const LATE_ARRIVAL_MS = 7 * 24 * 3600_000;
const MAX_COMMENT_PAGES = 30;

export interface Comments {
  kind: "comments";
  title: string;
  url: string;
}

const commitResult = z.object({
  html_url: z.string(),
  commit: z.object({ message: z.string(), committer: z.object({ date: z.string() }).nullish() }),
  repository: z.object({ full_name: z.string(), private: z.boolean().optional() }).optional(),
});
const posting = z.object({
  html_url: z.string(),
  body: z.string().nullish(),
  created_at: z.string().optional(),
  updated_at: z.string().optional(),
});
const issueResult = posting.extend({
  title: z.string(),
  comments: z.number().default(0),
  comments_url: z.string().optional(),
});

interface Search<Result> {
  path: string;
  q: string;
  sort: string;
  shape: z.ZodType<Result>;
  dateOf(result: Result): string | undefined;
}

/** Pages of results, newest first, until they are older than `since`. */
async function* newestResults<Result>(
  search: Search<Result>,
  since: number,
  attempts: SearchAttempts,
  context: PollContext,
): AsyncGenerator<Result[]> {
  const { path, q, sort, shape } = search;
  const reply = z.object({ incomplete_results: z.boolean().optional(), items: anyRows });
  for (let page = 1; page * PAGE_SIZE <= SEARCH_CAP; page++) {
    const found = await attempts.run(q, () =>
      githubClient(context.signal).page(path, reply, {
        allowance: SEARCH,
        query: { q: `${q} is:public`, sort, order: "desc", per_page: PAGE_SIZE, page },
      }),
    );
    if (!found) return;
    const { content, hasNext } = found;
    if (content.incomplete_results)
      context.noteIncomplete("A search timed out at GitHub and gave only some results.");
    const items = await readableRows(content.items, shape, context);
    yield items;
    const last = items.at(-1);
    if (last && Date.parse(search.dateOf(last) ?? "") < since - LATE_ARRIVAL_MS) return;
    if (!hasNext && page * PAGE_SIZE < SEARCH_CAP) return;
  }
  context.notePartial("A search has more new results than the 1,000 that GitHub gives.");
}

/** Results carry the whole message, so there is nothing to queue. */
export async function searchCommitMessages(since: number, context: PollContext): Promise<void> {
  const attempts = new SearchAttempts(context);
  for (const q of searchTerms()) {
    const dateOf = (result: z.output<typeof commitResult>): string | undefined =>
      result.commit.committer?.date;
    const search = { path: "/search/commits", q, sort: "committer-date", shape: commitResult, dateOf };
    for await (const results of newestResults(search, since, attempts, context)) {
      for (const result of results.filter(({ repository }) => !repository?.private)) {
        await context.inspect(result.commit.message, {
          title: `A commit message in ${result.repository?.full_name ?? "a repository"}`,
          url: result.html_url,
          diffUrl: result.html_url,
          publishedAt: dateOf(result),
        });
      }
    }
  }
  attempts.throwIfAllFailed();
}

/** Results carry the title and body. The match may be in a comment, so those are queued. */
export async function* searchIssues(
  since: number,
  context: PollContext,
): AsyncGenerator<WorkItem<Comments>[]> {
  const attempts = new SearchAttempts(context);
  for (const q of searchTerms().flatMap((term) => [`${term} is:issue`, `${term} is:pull-request`])) {
    const dateOf = (issue: z.output<typeof issueResult>): string | undefined => issue.updated_at;
    const search = { path: "/search/issues", q, sort: "updated", shape: issueResult, dateOf };
    for await (const issues of newestResults(search, since, attempts, context)) {
      const items: WorkItem<Comments>[] = [];
      for (const { title, body, html_url, created_at, updated_at, comments, comments_url } of issues) {
        await context.inspect(`${title}\n${body ?? ""}`, { title, url: html_url, publishedAt: created_at });
        if (comments === 0 || !comments_url) continue;
        const target = { kind: "comments", title: `A comment on ${html_url}`, url: comments_url } as const;
        items.push({
          key: `${html_url} ${updated_at} ${comments}`,
          label: html_url,
          target,
          publishedAt: updated_at,
        });
      }
      yield items;
    }
  }
  attempts.throwIfAllFailed();
}

export async function scanComments({ title, url }: Comments, context: SourceContext): Promise<void> {
  for (let page = 1; page <= MAX_COMMENT_PAGES; page++) {
    const query = { per_page: PAGE_SIZE, page };
    const { content: rows, hasNext } = await githubClient(context.signal).page(url, anyRows, {
      query,
    });
    for (const { body, html_url, created_at } of await readableRows(rows, posting, context)) {
      await context.inspect(body ?? "", { title, url: html_url, publishedAt: created_at });
    }
    if (!hasNext) return;
  }
  context.notePartial("An issue has more than 3,000 comments.");
}
