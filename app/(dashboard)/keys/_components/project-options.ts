import type { Option } from "@/components/ui/segments";
import type { Actor } from "@/lib/base/access/actor";
import { listProjects, MAX_PROJECTS } from "@/lib/features/workspaces/projects";

/** Oldest first, so that a new key goes to the workspace's first project unless another is chosen. */
export async function readProjectOptions(actor: Actor): Promise<Option[]> {
  const { data } = await listProjects(actor, { limit: MAX_PROJECTS });
  return data.toReversed().map(({ id, name }) => ({ value: id, label: name }));
}
