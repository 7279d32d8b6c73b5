import { actorIn, type UserActor } from "@/lib/base/access/actor";
import type { JoinedWorkspace, Person } from "./sessions";

/** Why someone is kept out. */
export type Barrier = "signed_out" | "two_step_due" | "not_a_member" | "two_step_required";

export interface Entry {
  actor: UserActor;
  user: Person;
  workspace: JoinedWorkspace;
}

export function enterAccount(person: Person | null): Person | Barrier {
  if (!person) return "signed_out";
  return person.twoStep === "due" ? "two_step_due" : person;
}

/** The one rule for who gets into a workspace. Pages, server actions and downloads all ask it. */
export function enterWorkspace(person: Person | null, workspaceId: string | undefined): Entry | Barrier {
  const user = enterAccount(person);
  if (typeof user === "string") return user;
  const workspace = user.workspaces.find(({ id }) => id === workspaceId);
  if (!workspace) return "not_a_member";
  if (workspace.require_two_step && user.twoStep === "off") return "two_step_required";
  return { actor: actorIn(user, workspace), user, workspace };
}
