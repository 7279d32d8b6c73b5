import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import type { Allowance } from "../request-limits";
import type { LeakSource, WorkItem } from "../source";
import { isoSeconds, startingNow, windowStart, type TimeCursor } from "../time-window";
import { gitlabClient, PAGE_SIZE, projectShape } from "./gitlab-client";
import { scanPushTarget, type PushTarget } from "./scan-pushes";
import { scanMatch, searchBlobs, type MatchTarget } from "./search-blobs";
import { newSnippets, scanSnippet, type SnippetTarget } from "./snippets";

/** GitLab moves a project's activity stamp once an hour at most, so a push can be this much newer than the stamp. */
const STAMP_LAG_MS = 3600_000;
const PROJECT_LIST: Allowance = { name: "projects", windows: [{ limit: 1000, windowSeconds: 600 }] };

interface Cursor extends TimeCursor {
  /** Projects are paged by id, which does not shift as they are pushed to. */
  unfinishedPass?: { startedAt: number; afterId: number };
}

export const gitlabSource: LeakSource<Cursor, PushTarget | SnippetTarget | MatchTarget> = {
  name: "gitlab",
  bulky: true,
  missingSetting: () => (leakSettings().GITLAB_TOKEN ? null : "GITLAB_TOKEN"),

  async *poll(stored, context) {
    let cursor: Cursor = stored ?? startingNow();
    if (!stored) yield { cursor, items: [] };
    const since = windowStart(cursor);
    let pass = cursor.unfinishedPass ?? { startedAt: Date.now(), afterId: 0 };
    for await (const items of newSnippets(since, context)) yield { cursor, items };

    for (let more = true; more;) {
      const projects = await gitlabClient(context.signal).json("/projects", z.array(projectShape), {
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
      const lastId = Math.max(pass.afterId, ...projects.map((project) => project.id));
      more = projects.length >= PAGE_SIZE && lastId > pass.afterId;
      pass = { ...pass, afterId: lastId };
      cursor = more
        ? { ...cursor, unfinishedPass: pass }
        : { startedAt: cursor.startedAt, readUntil: pass.startedAt };
      const items = projects.map((project): WorkItem<PushTarget> => ({
        key: `project ${project.id} ${pass.startedAt}`,
        label: project.path_with_namespace,
        target: { kind: "project", project, since },
      }));
      yield { cursor, items };
    }
    for await (const items of searchBlobs(context)) yield { cursor, items };
  },

  scan(target, context) {
    if (target.kind === "snippet") return scanSnippet(target, context);
    return target.kind === "match" ? scanMatch(target, context) : scanPushTarget(target, context);
  },

  async check(signal) {
    await gitlabClient(signal).json("/snippets/public", z.array(z.unknown()), { query: { per_page: 1 } });
  },
};
