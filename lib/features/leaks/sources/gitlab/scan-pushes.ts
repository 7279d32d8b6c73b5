import { z } from "zod";
import { DAY_MS } from "@/lib/base/time/durations";
import { diffSides } from "../diff-sides";
import type { Allowance } from "../request-limits";
import type { Place, PollContext, ScanContext, WorkItem } from "../source";
import { hasStatus } from "../source-errors";
import { isoSeconds } from "../time-window";
import { downloadFile, fileLink, gitlabClient, PAGE_SIZE, type Project } from "./gitlab-client";

const MAX_PAGES = 30;
const MAX_COMMITS = 100;
const ARCHIVES: Allowance = { name: "archives", windows: [{ limit: 5, windowSeconds: 61 }] };

/** A project as of one commit. */
interface Revision {
  project: Project;
  sha: string;
  pushedAt: string;
}

export type PushTarget =
  | { kind: "project"; project: Project; since: number }
  | { kind: "branches"; project: Project; pushedAt: string }
  | ({ kind: "push"; from: string | null } & Revision)
  | ({ kind: "commit" | "archive" } & Revision)
  | ({ kind: "file"; path: string; diffUrl: string } & Revision);
type Context = ScanContext<PushTarget>;

const pushEvents = z.array(
  z.object({
    id: z.number(),
    created_at: z.string(),
    push_data: z
      .object({
        action: z.string().nullish(),
        ref_type: z.string().nullish(),
        ref: z.string().nullish(),
        commit_from: z.string().nullish(),
        commit_to: z.string().nullish(),
      })
      .nullish(),
  }),
);
const branches = z.array(z.object({ name: z.string(), commit: z.object({ id: z.string() }) }));
const commits = z.array(z.object({ id: z.string(), message: z.string().nullish() }));
const fileDiffs = z.array(
  z.object({
    new_path: z.string(),
    diff: z.string().nullish(),
    deleted_file: z.boolean().nullish(),
    too_large: z.boolean().nullish(),
    collapsed: z.boolean().nullish(),
  }),
);
const comparison = z.object({
  commits: commits.default([]),
  diffs: fileDiffs.default([]),
  compare_timeout: z.boolean().nullish(),
  web_url: z.string().nullish(),
});

function itemFor(target: PushTarget & Revision, detail = ""): WorkItem<PushTarget> {
  const name = `${target.kind} ${target.sha} ${detail}`.trim();
  return {
    key: `${target.project.id} ${name}`,
    label: `${target.project.path_with_namespace} ${name}`,
    target,
  };
}

function commitPlace({ project, sha, pushedAt }: Revision): Place & { diffUrl: string } {
  const url = `${project.web_url}/-/commit/${sha}`;
  return { title: project.path_with_namespace, url, diffUrl: url, publishedAt: pushedAt };
}

/** A branch with no known earlier commit is compared with the default branch, unless it is that branch. */
function baseOf({ default_branch: main }: Project, branch: string | null | undefined): string | null {
  return branch === main ? null : (main ?? null);
}

function itemsForEvent(project: Project, event: z.output<typeof pushEvents>[number]): WorkItem<PushTarget>[] {
  const { id, created_at: pushedAt, push_data: push } = event;
  if (push?.commit_to) {
    const from = push.commit_from ?? baseOf(project, push.ref);
    return [itemFor({ kind: "push", project, sha: push.commit_to, from, pushedAt }, String(id))];
  }
  if (push?.ref_type !== "branch" || push.action === "removed") return [];
  // A push of more than three branches is one event, which names none of them.
  const label = `${project.path_with_namespace} branches`;
  return [{ key: `${project.id} branches ${id}`, label, target: { kind: "branches", project, pushedAt } }];
}

async function queueBranches(project: Project, pushedAt: string, context: Context): Promise<void> {
  const newest = await gitlabClient(context.signal).json(
    `/projects/${project.id}/repository/branches`,
    branches,
    {
      query: { sort: "updated_desc", per_page: PAGE_SIZE },
    },
  );
  await context.queue(
    newest.map(({ name, commit }) =>
      itemFor({ kind: "push", project, sha: commit.id, from: baseOf(project, name), pushedAt }, name),
    ),
  );
  if (newest.length >= PAGE_SIZE)
    context.notePartial("After a push of many branches, only the newest 100 are read.");
}

async function queuePushes(project: Project, since: number, context: Context): Promise<void> {
  for (let page = 1; page <= MAX_PAGES; page++) {
    // `after` takes a date and leaves that day out.
    const query = {
      action: "pushed",
      after: isoSeconds(since - DAY_MS).slice(0, 10),
      per_page: PAGE_SIZE,
      page,
    };
    const events = await gitlabClient(context.signal).json(`/projects/${project.id}/events`, pushEvents, {
      query,
    });
    const recent = events.filter((event) => Date.parse(event.created_at) >= Date.parse(isoSeconds(since)));
    await context.queue(recent.flatMap((event) => itemsForEvent(project, event)));
    if (recent.length < PAGE_SIZE) return;
  }
  context.notePartial("A project had more than 3,000 pushes since the last poll.");
}

async function scanDiffs(
  diffs: z.output<typeof fileDiffs>,
  revision: Revision,
  diffUrl: string,
  context: Context,
): Promise<void> {
  const withheld: WorkItem<PushTarget>[] = [];
  for (const { new_path: path, diff, deleted_file, too_large, collapsed } of diffs) {
    const place = { ...commitPlace(revision), diffUrl, path };
    const { added, earlier } = diffSides(diff ?? "");
    const url = fileLink(revision.project, revision.sha, path);
    await context.inspect(added, { ...place, url }, { linksToLines: true });
    // A key on a removed line stays in the history. When it was added is not known.
    await context.inspect(earlier, { ...place, publishedAt: null }, { hasNoLines: true });
    if (!deleted_file && (too_large || collapsed || !diff || diff.startsWith("Binary files"))) {
      withheld.push(itemFor({ ...revision, kind: "file", path, diffUrl }, path));
    }
  }
  await context.queue(withheld);
}

async function scanPush(from: string | null, revision: Revision, context: Context): Promise<void> {
  const gitlab = gitlabClient(context.signal);
  const repository = `/projects/${revision.project.id}/repository`;
  const range = from
    ? await gitlab.json(`${repository}/compare`, comparison, { query: { from, to: revision.sha } })
    : null;
  if (!range || range.compare_timeout) await context.queue([itemFor({ ...revision, kind: "archive" })]);
  const firstPush = { query: { ref_name: revision.sha, per_page: MAX_COMMITS } };
  const pushed = range?.commits ?? (await gitlab.json(`${repository}/commits`, commits, firstPush));
  const rangeUrl = pushed.length > 1 ? range?.web_url : null;
  if (range) await scanDiffs(range.diffs, revision, rangeUrl ?? commitPlace(revision).diffUrl, context);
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

async function scanCommit(revision: Revision, context: Context): Promise<void> {
  const address = `/projects/${revision.project.id}/repository/commits/${encodeURIComponent(revision.sha)}/diff`;
  for (let page = 1; page <= MAX_PAGES; page++) {
    const diffs = await gitlabClient(context.signal).json(address, fileDiffs, {
      query: { per_page: PAGE_SIZE, page },
    });
    await scanDiffs(diffs, revision, commitPlace(revision).diffUrl, context);
    if (diffs.length < PAGE_SIZE) return;
  }
  context.notePartial("A commit changes more than 3,000 files.");
}

async function scanArchive(revision: Revision, context: PollContext): Promise<void> {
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

export async function scanPushTarget(target: PushTarget, context: Context): Promise<void> {
  if (target.kind === "project") {
    // A public project may keep its repository and events to its members.
    return queuePushes(target.project, target.since, context).catch((error: unknown) => {
      if (!hasStatus(error, 403, 404)) throw error;
    });
  }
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
