import type { Actor } from "@/lib/base/access/actor";
import {
  authorize,
  can,
  PERMISSIONS,
  type Permission,
  type PermissionRule,
} from "@/lib/base/access/permissions";
import { SCOPES, type Scope } from "@/lib/base/access/scopes";
import { AppError } from "@/lib/base/errors/app-error";

/** Something that a key with `scope` can see and this person's role cannot. An admin key may give any scope. */
function hiddenFrom(actor: Actor, scope: Scope): PermissionRule | undefined {
  if (actor.kind !== "user") return undefined;
  const rules = Object.entries(PERMISSIONS) as [Permission, PermissionRule][];
  return rules.find(
    ([name, rule]) => rule.scope === scope && name.endsWith(".read") && !can(actor, name),
  )?.[1];
}

/** The scopes that `actor` may give to a key. */
export function grantableScopes(actor: Actor): Scope[] {
  return SCOPES.filter((scope) =>
    scope === "admin" ? can(actor, "keys.grant_admin") : !hiddenFrom(actor, scope),
  );
}

export function authorizeScopes(actor: Actor, scopes: readonly Scope[]): void {
  if (scopes.includes("admin")) authorize(actor, "keys.grant_admin");
  for (const scope of scopes) {
    const hidden = hiddenFrom(actor, scope);
    if (!hidden) continue;
    const message = `Your role cannot ${hidden.what}, so you cannot give a key the ${scope} scope. Ask an owner.`;
    throw new AppError("forbidden", message);
  }
}
