import { z } from "zod";
import { diffSides } from "../diff-sides";
import { anyRows, readableRows } from "../readable-rows";
import type { Allowance } from "../request-limits";
import type { Place, WorkItem } from "../source";
import { downloadFile, fileLink, gitlabClient, PAGE_SIZE } from "./gitlab-client";
import { queueBranches, queueProjectNews } from "./list-pushes";
import { itemFor, type PushContext, type PushTarget, type Revision } from "./push-targets";

const MAX_PAGES = 30;
const MAX_COMMITS = 100;
const ARCHIVES: Allowance = {
  name: "archives",
  windows: [{ limit: 5, windowSeconds: 61 }],
  pausedAlone: true,
};
/**
 * GitLab ends a diff without a word at about 1,000 files, 50,000 lines or 5 MB, and counts files whose text it
 * withholds. A diff that comes near any of these may have been cut.
 */
const NEARLY_CUT = { files: 900, lines: 40_000, characters: 4_000_000, withheld: 20 };
type DiffSize = typeof NEARLY_CUT;

const commit = z.object({ id: z.string(), message: z.string().nullish() });
const fileDiff = z.object({
  new_path: z.string(),
  diff: z.string().nullish(),
  deleted_file: z.boolean().nullish(),
  too_large: z.boolean().nullish(),
  collapsed: z.boolean().nullish(),
});
const comparison = z.object({
  commits: anyRows.default([]),
  diffs: anyRows.default([]),
  compare_timeout: z.boolean().nullish(),
  web_url: z.string().nullish(),
});

function commitPlace({ project, sha, pushedAt }: Revision): Place & { diffUrl: string } {
  const url = `${project.web_url}/-/commit/${sha}`;
  return { title: project.path_with_namespace, url, diffUrl: url, publishedAt: pushedAt };
}

/** Scans the pages of one diff, and has the revision's archive read if the diff may not be whole. */
async function scanDiff(
  pages: Iterable<unknown[]> | AsyncIterable<unknown[]>,
  revision: Revision,
  diffUrl: string,
  context: PushContext,
): Promise<void> {
  const size: DiffSize = { files: 0, lines: 0, characters: 0, withheld: 0 };
  for await (const rows of pages) {
    const withheld: WorkItem<PushTarget>[] = [];
    for (const file of await readableRows(rows, fileDiff, context)) {
      const { new_path: path, deleted_file, too_large, collapsed } = file;
      const diff = file.diff ?? "";
      const place = { ...commitPlace(revision), diffUrl, path };
      const { added, earlier } = diffSides(diff);
      const url = fileLink(revision.project, revision.sha, path);
      await context.inspect(added, { ...place, url }, { linksToLines: true });
      // A key on a removed line stays in the history. When it was added is not known.
      await context.inspect(earlier, { ...place, publishedAt: null }, { hasNoLines: true });
      if (!deleted_file && (too_large || collapsed || !diff || diff.startsWith("Binary files"))) {
        withheld.push(itemFor({ ...revision, kind: "file", path, diffUrl }, path));
      }
      size.lines += diff.split("\n").length;
      size.characters += diff.length;
      size.withheld += Number(Boolean(too_large || collapsed));
    }
    size.files += rows.length;
    await context.queue(withheld);
  }
  const measures = Object.keys(NEARLY_CUT) as (keyof DiffSize)[];
  if (measures.some((measure) => size[measure] >= NEARLY_CUT[measure])) {
    await context.queue([itemFor({ ...revision, kind: "archive" })]);
  }
}

async function scanPush(from: string | null, revision: Revision, context: PushContext): Promise<void> {
  const gitlab = gitlabClient(context.signal);
  const repository = `/projects/${revision.project.id}/repository`;
  const range = from
    ? await gitlab.json(`${repository}/compare`, comparison, { query: { from, to: revision.sha } })
    : null;
  if (!range || range.compare_timeout) await context.queue([itemFor({ ...revision, kind: "archive" })]);
  const firstPush = { query: { ref_name: revision.sha, per_page: MAX_COMMITS } };
  const rows = range?.commits ?? (await gitlab.json(`${repository}/commits`, anyRows, firstPush));
  const pushed = await readableRows(rows, commit, context);
  const rangeUrl = pushed.length > 1 ? range?.web_url : null;
  if (range) await scanDiff([range.diffs], revision, rangeUrl ?? commitPlace(revision).diffUrl, context);
  for (const { id, message } of pushed)
    await context.inspect(message ?? "", commitPlace({ ...revision, sha: id }));

  // The diff of a range hides a key that one of its commits adds and a later one removes.
  if (range && pushed.length <= 1) return;
  await context.queue(
    pushed.slice(-MAX_COMMITS).map(({ id }) => itemFor({ ...revision, kind: "commit", sha: id })),
  );
  if (pushed.length >= MAX_COMMITS)
    context.notePartial("Only the last 100 commits of a push are read one by one.");
}

async function scanCommit(revision: Revision, context: PushContext): Promise<void> {
  const address = `/projects/${revision.project.id}/repository/commits/${encodeURIComponent(revision.sha)}/diff`;
  async function* pages(): AsyncGenerator<unknown[]> {
    for (let page = 1; page <= MAX_PAGES; page++) {
      const rows = await gitlabClient(context.signal).json(address, anyRows, {
        query: { per_page: PAGE_SIZE, page },
      });
      yield rows;
      if (rows.length < PAGE_SIZE) return;
    }
  }
  await scanDiff(pages(), revision, commitPlace(revision).diffUrl, context);
}

async function scanArchive(revision: Revision, context: PushContext): Promise<void> {
  const { project, sha } = revision;
  const address = `/projects/${project.id}/repository/archive.tar.gz`;
  const archive = await gitlabClient(context.signal).download(address, {
    allowance: ARCHIVES,
    query: { sha },
  });
  await context.inspect(archive, {
    ...commitPlace(revision),
    url: `${project.web_url}/-/tree/${sha}`,
    path: "archive.tar.gz",
  });
}

export async function scanPushTarget(target: PushTarget, context: PushContext): Promise<void> {
  if (target.kind === "project") return queueProjectNews(target, context);
  if (target.kind === "branches") return queueBranches(target.project, target.pushedAt, context);
  const { project, sha, pushedAt } = target;
  const revision = { project, sha, pushedAt };
  if (target.kind === "push") return scanPush(target.from, revision, context);
  if (target.kind !== "file") return (target.kind === "commit" ? scanCommit : scanArchive)(revision, context);
  const { path, diffUrl } = target;
  const place = { ...commitPlace(revision), url: fileLink(project, sha, path), diffUrl, path };
  await context.inspect(await downloadFile(project, sha, path, context.signal), place, {
    linksToLines: true,
  });
}
