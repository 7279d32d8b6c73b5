import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { grantableScopes } from "@/lib/features/keys/grantable-scopes";
import type { KeyView } from "@/lib/features/keys/key-view";
import { canEditKey } from "@/lib/features/keys/update-key";

export type KeySteps = Record<"claim" | "edit" | "rotate" | "duplicate" | "revoke", boolean>;

export function hasEnded({ status }: KeyView): boolean {
  return status === "revoked" || status === "expired";
}

/** Whether its spend, budget and rate limit are shared with a key that it replaces or is replaced by. */
export function isShared({ replaces, replaced_by: replacedBy }: KeyView): boolean {
  return (replaces ?? replacedBy) !== null;
}

/** Which controls to offer. The operations decide for themselves. */
export function stepsFor(actor: Actor, key: KeyView, isReplaced = key.replaced_by !== null): KeySteps {
  const exists = key.status !== "revoked";
  const waiting = key.status === "unclaimed";
  return {
    claim: waiting && can(actor, "keys.claim"),
    edit: exists && canEditKey(actor, key),
    rotate: exists && !waiting && !isReplaced && can(actor, "keys.rotate"),
    duplicate:
      can(actor, "keys.create") && key.scopes.every((scope) => grantableScopes(actor).includes(scope)),
    revoke: exists && can(actor, "keys.revoke"),
  };
}
