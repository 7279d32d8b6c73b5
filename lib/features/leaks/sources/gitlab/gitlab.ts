import { leakSettings } from "@/lib/base/config/leaks";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { independentSteps } from "../independent-steps";
import { anyRows, readableRows } from "../readable-rows";
import type { Allowance } from "../request-limits";
import type { Batch, LeakSource, PollContext, WorkItem } from "../source";
import { isoSeconds, startingNow, windowStart, type TimeCursor } from "../time-window";
import { gitlabClient, PAGE_SIZE, projectShape } from "./gitlab-client";
import type { PushTarget } from "./push-targets";
import { scanPushTarget } from "./scan-pushes";
import { scanMatch, searchBlobs, type MatchTarget } from "./search-blobs";
import { newSnippets, scanSnippet, type SnippetTarget } from "./snippets";

/** GitLab moves a project's activity stamp once an hour at most, so a push can be this much newer than the stamp. */
const STAMP_LAG_MS = HOUR_MS;
/** An import may end this long after its project was created. */
const NEW_FOR_MS = DAY_MS;
const PROJECT_LIST: Allowance = {
  name: "projects",
  windows: [{ limit: 1000, windowSeconds: 600 }],
  pausedAlone: true,
};

interface Cursor extends TimeCursor {
  /** Projects are paged by id, which does not shift as they are pushed to. */
  unfinishedPass?: { startedAt: number; afterId: number };
  /** Snippets are listed apart from projects, so that neither holds the other back. */
  snippetsReadUntil?: number;
}
type Target = PushTarget | SnippetTarget | MatchTarget;

async function* activeProjects(start: Cursor, context: PollContext): AsyncGenerator<Batch<Cursor, Target>> {
  const since = windowStart(start);
  const newSince = Date.parse(isoSeconds(Math.max(start.startedAt, since - NEW_FOR_MS)));
  let pass = start.unfinishedPass ?? { startedAt: Date.now(), afterId: 0 };
  for (let more = true; more;) {
    const rows = await gitlabClient(context.signal).json("/projects", anyRows, {
      allowance: PROJECT_LIST,
      query: {
        visibility: "public",
        simple: "true",
        last_activity_after: isoSeconds(since - STAMP_LAG_MS),
        pagination: "keyset",
        order_by: "id",
        sort: "asc",
        id_after: pass.afterId,
        per_page: PAGE_SIZE,
      },
    });
    const projects = await readableRows(rows, projectShape, context);
    const lastId = Math.max(pass.afterId, ...projects.map((project) => project.id));
    more = rows.length >= PAGE_SIZE && lastId > pass.afterId;
    pass = { ...pass, afterId: lastId };
    const items = projects.map((project): WorkItem<PushTarget> => ({
      key: `project ${project.id}`,
      label: project.path_with_namespace,
      target: { kind: "project", project, since, isNew: Date.parse(project.created_at ?? "") >= newSince },
      recurs: true,
    }));
    const progress = more
      ? { unfinishedPass: pass }
      : { unfinishedPass: undefined, readUntil: pass.startedAt };
    yield { cursor: { ...start, ...progress }, items };
  }
}

export const gitlabSource: LeakSource<Cursor, Target> = {
  name: "gitlab",
  bulky: true,
  missingSetting: () => (leakSettings().GITLAB_TOKEN ? null : "GITLAB_TOKEN"),

  async *poll(stored, context) {
    const now = Date.now();
    const start: Cursor = stored ?? startingNow();
    const snippetsReadUntil = start.snippetsReadUntil ?? start.readUntil;
    let cursor: Cursor = { ...start, snippetsReadUntil };
    if (!stored) yield { cursor, items: [] };
    yield* independentSteps<Batch<Cursor, Target>>(
      async function* snippets() {
        const since = windowStart({ ...cursor, readUntil: snippetsReadUntil });
        for await (const items of newSnippets(since, context)) yield { cursor, items };
        cursor = { ...cursor, snippetsReadUntil: now };
        yield { cursor, items: [] };
      },
      async function* projects() {
        for await (const batch of activeProjects(cursor, context)) {
          cursor = batch.cursor;
          yield batch;
        }
      },
      async function* code() {
        for await (const items of searchBlobs(context)) yield { cursor, items };
      },
    );
  },

  merge: (waiting, listed) =>
    waiting.kind === "project" && listed.kind === "project"
      ? { ...listed, since: Math.min(waiting.since, listed.since), isNew: waiting.isNew || listed.isNew }
      : listed,

  scan(target, context) {
    if (target.kind === "snippet") return scanSnippet(target, context);
    return target.kind === "match" ? scanMatch(target, context) : scanPushTarget(target, context);
  },

  async check(signal) {
    await gitlabClient(signal).json("/snippets/public", anyRows, { query: { per_page: 1 } });
  },
};
