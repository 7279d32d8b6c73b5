import type { ScanContext, WorkItem } from "../source";
import type { Project } from "./gitlab-client";

/** A project as of one commit. */
export interface Revision {
  project: Project;
  sha: string;
  pushedAt: string;
}

export interface ProjectTarget {
  kind: "project";
  project: Project;
  since: number;
  /** It was created so recently that its content may have come by an import or a fork, with no push. */
  isNew?: boolean;
}

export type PushTarget =
  | ProjectTarget
  | { kind: "branches"; project: Project; pushedAt: string }
  | ({ kind: "push"; from: string | null } & Revision)
  | ({ kind: "commit" | "archive" } & Revision)
  | ({ kind: "file"; path: string; diffUrl: string } & Revision);
export type PushContext = ScanContext<PushTarget>;

export function itemFor(target: PushTarget & Revision, detail = ""): WorkItem<PushTarget> {
  const name = `${target.kind} ${target.sha} ${detail}`.trim();
  return {
    key: `${target.project.id} ${name}`,
    label: `${target.project.path_with_namespace} ${name}`,
    target,
  };
}
