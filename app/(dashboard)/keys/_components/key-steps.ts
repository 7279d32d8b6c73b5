import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { KeyView } from "@/lib/features/keys/key-view";
import { canEditKey } from "@/lib/features/keys/update-key";

export type KeySteps = Record<"claim" | "edit" | "rotate" | "revoke", boolean>;

export function hasEnded({ status }: KeyView): boolean {
  return status === "revoked" || status === "expired";
}

/** Which controls to offer. The operations decide for themselves. */
export function stepsFor(actor: Actor, key: KeyView, isReplaced = key.replaced_by !== null): KeySteps {
  const exists = key.status !== "revoked";
  const waiting = key.status === "unclaimed";
  return {
    claim: waiting && can(actor, "keys.claim"),
    edit: exists && canEditKey(actor, key),
    rotate: exists && !waiting && !isReplaced && can(actor, "keys.rotate"),
    revoke: exists && can(actor, "keys.revoke"),
  };
}
