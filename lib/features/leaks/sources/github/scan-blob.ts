import { z } from "zod";
import { findKeys } from "@/lib/features/finder/find-keys";
import { commitLink } from "../commit-link";
import { diffSides } from "../diff-sides";
import type { Place, SourceContext } from "../source";
import { githubClient, repositoryPath } from "./github-client";

const COMMITS_TRACED = 10;

export interface Blob {
  kind: "blob";
  repository: string;
  path: string;
  sha: string;
  url: string;
}

const commitList = z.array(z.object({ sha: z.string() }));
const commitDetail = z.object({
  html_url: z.string(),
  commit: z.object({ committer: z.object({ date: z.string() }).nullish() }),
  files: z.array(z.object({ filename: z.string(), patch: z.string().optional() })).default([]),
});

/** A search result links to the newest commit, which need not be the one that added the key. */
async function commitThatAdded(blob: Blob, digest: string, signal: AbortSignal): Promise<Place> {
  const github = githubClient(signal);
  const commits = `${repositoryPath(blob.repository)}/commits`;
  const history = await github.json(commits, commitList, {
    query: { path: blob.path, per_page: COMMITS_TRACED },
  });
  for (const { sha } of history.reverse()) {
    const { html_url, commit, files } = await github.json(
      `${commits}/${encodeURIComponent(sha)}`,
      commitDetail,
    );
    const patch = files.find((file) => file.filename === blob.path)?.patch ?? "";
    const { findings } = await findKeys(diffSides(patch).added, { path: "", signal });
    if (findings.some((finding) => finding.sha256 === digest)) {
      return { diffUrl: html_url, publishedAt: commit.committer?.date };
    }
  }
  return {};
}

/** Reads the whole file, because a search result shows two fragments at most. */
export async function scanBlob(blob: Blob, context: SourceContext): Promise<void> {
  const { repository, path, sha, url } = blob;
  const content = await githubClient(context.signal).download(
    `${repositoryPath(repository)}/git/blobs/${encodeURIComponent(sha)}`,
    { headers: { accept: "application/vnd.github.raw+json" } },
  );
  await context.inspect(
    content,
    { title: repository, url, diffUrl: commitLink(url), path },
    { linksToLines: true, trace: (digest, signal) => commitThatAdded(blob, digest, signal) },
  );
}
