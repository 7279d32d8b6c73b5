import type { Mode } from "@/lib/base/input/fields";
import type { Scope } from "./scopes";

export const ROLES = ["owner", "developer", "viewer"] as const;
export type Role = (typeof ROLES)[number];

export interface UserActor {
  kind: "user";
  workspaceId: string;
  userId: string;
  email: string;
  role: Role;
  ip: string | null;
}

export interface KeyActor {
  kind: "key";
  workspaceId: string;
  keyId: string;
  mode: Mode;
  scopes: readonly Scope[];
  ip: string | null;
}

export interface SystemActor {
  kind: "system";
  workspaceId: string;
  /** What acted, such as "command line" or "leak scanner". */
  name: string;
}

/** Who is acting, and in which workspace. Operations take the workspace from here and never from their input. */
export type Actor = UserActor | KeyActor | SystemActor;

/** A signed-in person, before they act in any workspace. */
export interface Visitor {
  id: string;
  email: string;
  ip: string | null;
}

export function actorIn({ id, email, ip }: Visitor, workspace: { id: string; role: Role }): UserActor {
  return { kind: "user", workspaceId: workspace.id, userId: id, email, role: workspace.role, ip };
}

export function systemActor(workspaceId: string, name: string): SystemActor {
  return { kind: "system", workspaceId, name };
}

/** A Prisma filter for what `actor` may see of a table that has a mode: a test key sees only test data. */
export function visibleTo(actor: Actor): { workspaceId: string; mode?: "test" } {
  const testOnly = actor.kind === "key" && actor.mode === "test";
  return { workspaceId: actor.workspaceId, ...(testOnly && { mode: "test" }) };
}
