import { z } from "zod";
import { DAY_MS } from "@/lib/base/time/durations";
import { anyRows, readableRows } from "../readable-rows";
import type { WorkItem } from "../source";
import { hasStatus } from "../source-errors";
import { isoSeconds } from "../time-window";
import { gitlabClient, PAGE_SIZE, type Project } from "./gitlab-client";
import { itemFor, type ProjectTarget, type PushContext, type PushTarget } from "./push-targets";

const MAX_PAGES = 30;

const pushEvent = z.object({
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
});
type PushEvent = z.output<typeof pushEvent>;
const branch = z.object({ name: z.string(), commit: z.object({ id: z.string() }) });

/** A branch with no known earlier commit is compared with the default branch, unless it is that branch. */
function baseOf({ default_branch: main }: Project, name: string | null | undefined): string | null {
  return name === main ? null : (main ?? null);
}

function itemsForEvent(project: Project, event: PushEvent): WorkItem<PushTarget>[] {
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

async function newestBranches(project: Project, context: PushContext): Promise<z.output<typeof branch>[]> {
  const rows = await gitlabClient(context.signal).json(
    `/projects/${project.id}/repository/branches`,
    anyRows,
    {
      query: { sort: "updated_desc", per_page: PAGE_SIZE },
    },
  );
  return readableRows(rows, branch, context);
}

export async function queueBranches(project: Project, pushedAt: string, context: PushContext): Promise<void> {
  const newest = await newestBranches(project, context);
  await context.queue(
    newest.map(({ name, commit }) =>
      itemFor({ kind: "push", project, sha: commit.id, from: baseOf(project, name), pushedAt }, name),
    ),
  );
  if (newest.length >= PAGE_SIZE)
    context.notePartial("After a push of many branches, only the newest 100 are read.");
}

/** Returns every push that GitLab listed, also those that an earlier poll has queued. */
async function queuePushes({ project, since }: ProjectTarget, context: PushContext): Promise<PushEvent[]> {
  const listed: PushEvent[] = [];
  for (let page = 1; page <= MAX_PAGES; page++) {
    // `after` takes a date and leaves that day out.
    const query = {
      action: "pushed",
      after: isoSeconds(since - DAY_MS).slice(0, 10),
      per_page: PAGE_SIZE,
      page,
    };
    const rows = await gitlabClient(context.signal).json(`/projects/${project.id}/events`, anyRows, {
      query,
    });
    const events = await readableRows(rows, pushEvent, context);
    const recent = events.filter((event) => Date.parse(event.created_at) >= Date.parse(isoSeconds(since)));
    await context.queue(recent.flatMap((event) => itemsForEvent(project, event)));
    listed.push(...events);
    if (rows.length < PAGE_SIZE || recent.length < events.length) return listed;
  }
  context.notePartial("A project had more than 3,000 pushes since the last poll.");
  return listed;
}

/** An import may still be running. A project with no branch yet is looked at again by the next poll. */
async function queueFirstArchive(project: Project, context: PushContext): Promise<void> {
  const branches = await newestBranches(project, context);
  const main = branches.find(({ name }) => name === project.default_branch);
  const sha =
    main?.commit.id ?? (branches.length >= PAGE_SIZE ? project.default_branch : branches[0]?.commit.id);
  if (!sha) return;
  const pushedAt = project.created_at ?? new Date().toISOString();
  // The key leaves the commit out, so that later pushes do not have the whole project read again.
  await context.queue([
    { ...itemFor({ kind: "archive", project, sha, pushedAt }), key: `${project.id} first archive` },
  ]);
}

export async function queueProjectNews(target: ProjectTarget, context: PushContext): Promise<void> {
  const { project, isNew } = target;
  // A public project may keep its repository and events to its members.
  const unlessClosed = (error: unknown): undefined => {
    if (!hasStatus(error, 403, 404)) throw error;
  };
  const pushes = await queuePushes(target, context).catch(unlessClosed);
  const beganWithPush = pushes?.some(
    ({ push_data: push }) => push?.commit_to && !push.commit_from && push.ref === project.default_branch,
  );
  if (isNew && !beganWithPush) await queueFirstArchive(project, context).catch(unlessClosed);
}
