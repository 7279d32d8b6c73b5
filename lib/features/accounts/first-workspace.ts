import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Person } from "./sessions";

/** What a new person's workspace is called until they name it. */
export const FIRST_WORKSPACE_NAME = "My workspace";

/** Whether to ask this member for the workspace's name: it has none yet, they may give one, and they have not declined. */
export async function shouldAskForName(actor: UserActor, workspaceName: string): Promise<boolean> {
  if (workspaceName !== FIRST_WORKSPACE_NAME || !can(actor, "workspace.update")) return false;
  return (await db().user.count({ where: { id: actor.userId, namingSkippedAt: null } })) > 0;
}

export async function skipNaming(person: Person): Promise<void> {
  await db().user.update({ where: { id: person.id }, data: { namingSkippedAt: new Date() } });
}
