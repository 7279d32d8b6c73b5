import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { ServiceClient } from "../service-client";

export const PAGE_SIZE = 100;

export const projectShape = z.object({
  id: z.int(),
  path_with_namespace: z.string(),
  web_url: z.string(),
  default_branch: z.string().nullish(),
  created_at: z.string().nullish(),
});
export type Project = z.output<typeof projectShape>;

export function gitlabClient(signal: AbortSignal): ServiceClient {
  const { GITLAB_API_URL, GITLAB_TOKEN } = leakSettings();
  return new ServiceClient(
    {
      name: "GitLab",
      baseUrl: GITLAB_API_URL,
      // Half of GitLab's 2,000 a minute, as two of our windows can fall within one of theirs.
      allowance: { name: "api", windows: [{ limit: 1000, windowSeconds: 60 }] },
      credentials: GITLAB_TOKEN ? { "private-token": GITLAB_TOKEN } : {},
    },
    signal,
  );
}

export function downloadFile(
  project: Project,
  ref: string,
  path: string,
  signal: AbortSignal,
): Promise<AsyncIterable<Uint8Array>> {
  const address = `/projects/${project.id}/repository/files/${encodeURIComponent(path)}/raw`;
  return gitlabClient(signal).download(address, { query: { ref } });
}

export function fileLink(project: Project, ref: string, path: string): string {
  return `${project.web_url}/-/blob/${`${ref}/${path}`.split("/").map(encodeURIComponent).join("/")}`;
}
