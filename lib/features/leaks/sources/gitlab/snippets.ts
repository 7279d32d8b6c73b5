import { z } from "zod";
import { anyRows, readableRows } from "../readable-rows";
import type { PollContext, SourceContext, WorkItem } from "../source";
import { hasStatus } from "../source-errors";
import { isoSeconds } from "../time-window";
import { gitlabClient, PAGE_SIZE } from "./gitlab-client";

const MAX_PAGES = 500;

export interface SnippetTarget {
  kind: "snippet";
  id: number;
}

const listedSnippet = z.object({ id: z.int(), created_at: z.string().nullish() });
const snippet = listedSnippet.extend({
  title: z.string().nullish(),
  description: z.string().nullish(),
  file_name: z.string().nullish(),
  web_url: z.string(),
  files: z.array(z.object({ path: z.string(), raw_url: z.string() })).default([]),
});

export async function* newSnippets(
  from: number,
  context: PollContext,
): AsyncGenerator<WorkItem<SnippetTarget>[]> {
  for (let page = 1; page <= MAX_PAGES; page++) {
    const query = { created_after: isoSeconds(from), per_page: PAGE_SIZE, page };
    const rows = await gitlabClient(context.signal).json("/snippets/public", anyRows, { query });
    yield (await readableRows(rows, listedSnippet, context)).map(({ id, created_at }) => ({
      publishedAt: created_at,
      key: `snippet ${id}`,
      label: `snippet ${id}`,
      target: { kind: "snippet", id },
    }));
    if (rows.length < PAGE_SIZE) return;
  }
  context.notePartial("More snippets were created since the last poll than GitLab lists.");
}

export async function scanSnippet({ id }: SnippetTarget, context: SourceContext): Promise<void> {
  const gitlab = gitlabClient(context.signal);
  const { title, description, file_name, web_url, created_at, files } = await gitlab.json(
    `/snippets/${id}`,
    snippet,
  );
  const place = { title: `Snippet ${id}`, url: web_url, publishedAt: created_at };
  await context.inspect(`${title ?? ""}\n${description ?? ""}`, place, { hasNoLines: true });
  if (files.length <= 1) {
    return context.inspect(await gitlab.download(`/snippets/${id}/raw`), { ...place, path: file_name });
  }
  for (const { path, raw_url } of files) {
    // Only the link to the website says which branch the snippet has.
    const ref = /\/raw\/([\w-]+)\//.exec(raw_url)?.[1] ?? "main";
    const content = await gitlab
      .download(`/snippets/${id}/files/${ref}/${encodeURIComponent(path)}/raw`)
      .catch((error: unknown) => {
        if (!hasStatus(error, 404)) throw error;
        context.notePartial("One of its files was removed before it could be read.");
      });
    if (content) await context.inspect(content, { ...place, path });
  }
}
