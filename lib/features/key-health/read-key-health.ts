import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize, can } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import type { KeyView } from "@/lib/features/keys/key-view";
import { loadKey } from "@/lib/features/keys/load-key";
import { canEditKey } from "@/lib/features/keys/update-key";
import { DIAGNOSES, FINDING_KINDS, type Diagnosis, type FindingKind } from "./findings";
import { readKeyFacts, type KeySelection } from "./key-facts";

export interface KeyProblem extends Diagnosis {
  kind: FindingKind;
  key: Pick<KeyView, "id" | "name" | "scopes" | "created_by" | "replaced_by">;
}

/** Whether to offer the remedy. The operation behind it decides for itself. */
export function canRemedy(actor: Actor, { key, remedy: { action } }: KeyProblem): boolean {
  if (action === "rotate" || action === "revoke") return can(actor, `keys.${action}`);
  return canEditKey(actor, key);
}

async function examine(selection: KeySelection): Promise<KeyProblem[]> {
  const now = new Date();
  const keys = await readKeyFacts(selection, now);
  return FINDING_KINDS.flatMap((kind) =>
    keys.flatMap((facts) => {
      const found = DIAGNOSES[kind](facts, now.getTime());
      if (!found) return [];
      const { id, name, scopes, createdBy, replacedBy } = facts;
      return { kind, key: { id, name, scopes, created_by: createdBy, replaced_by: replacedBy }, ...found };
    }),
  );
}

/** The findings on every active key of one mode: by kind, and within a kind the oldest key first. */
export async function listKeyHealth(actor: Actor, mode: Mode): Promise<KeyProblem[]> {
  authorize(actor, "keys.read");
  return examine({ mode, ...visibleTo(actor) });
}

export async function getKeyHealth(actor: Actor, id: string): Promise<KeyProblem[]> {
  authorize(actor, "keys.read");
  const key = await loadKey(db(), actor, id);
  return examine({ workspaceId: actor.workspaceId, keyId: key.id });
}
