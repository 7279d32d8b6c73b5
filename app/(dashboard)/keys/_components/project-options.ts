import type { Option } from "@/components/ui/segments";
import type { Actor } from "@/lib/base/access/actor";
import { listProjects, MAX_PROJECTS, type ProjectView } from "@/lib/features/workspaces/projects";

/** Oldest first, so that a new key goes to the workspace's first project unless another is chosen. */
export async function readProjects(actor: Actor): Promise<ProjectView[]> {
  return (await listProjects(actor, { limit: MAX_PROJECTS })).data.toReversed();
}

export function toProjectOptions(projects: ProjectView[]): Option[] {
  return projects.map(({ id, name }) => ({ value: id, label: name }));
}
