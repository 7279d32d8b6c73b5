import { z } from "zod";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { anyRows, readableRows } from "../readable-rows";
import { KEY_PREFIX, type PollContext, type SourceContext, type WorkItem } from "../source";
import { hasStatus } from "../source-errors";
import { downloadFile, fileLink, gitlabClient, PAGE_SIZE, projectShape } from "./gitlab-client";

const MAX_PAGES = 10;

export interface MatchTarget {
  kind: "match";
  projectId: number;
  ref: string;
  path: string;
}

const match = z.object({ project_id: z.int(), ref: z.string(), path: z.string(), data: z.string() });

/** Finds nothing on GitLab.com, where global code search is switched off. Other instances may offer it. */
export async function* searchBlobs(context: PollContext): AsyncGenerator<WorkItem<MatchTarget>[]> {
  for (let page = 1; page <= MAX_PAGES; page++) {
    const found = await gitlabClient(context.signal)
      .json("/search", anyRows, { query: { scope: "blobs", search: KEY_PREFIX, per_page: PAGE_SIZE, page } })
      .catch((error: unknown) => {
        if (hasStatus(error, 400, 403, 404)) return [];
        throw error;
      });
    yield (await readableRows(found, match, context)).map(({ project_id: projectId, ref, path, data }) => ({
      key: `match ${projectId} ${ref} ${path} ${sha256Hex(data)}`,
      label: `project ${projectId} ${path}`,
      target: { kind: "match", projectId, ref, path },
    }));
    if (found.length < PAGE_SIZE) return;
  }
  context.noteIncomplete("A code search has more than 1,000 results.");
}

export async function scanMatch(
  { projectId, ref, path }: MatchTarget,
  context: SourceContext,
): Promise<void> {
  const shape = projectShape.extend({ visibility: z.string().optional() });
  const project = await gitlabClient(context.signal).json(`/projects/${projectId}`, shape);
  // Search also covers the private projects that the token can read. A key there is not published.
  if (project.visibility && project.visibility !== "public") return;
  const place = { title: project.path_with_namespace, url: fileLink(project, ref, path), path };
  await context.inspect(await downloadFile(project, ref, path, context.signal), place, {
    linksToLines: true,
  });
}
