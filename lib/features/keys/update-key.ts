import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize, can, type Permission } from "@/lib/base/access/permissions";
import { changedFields } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { lockAuthority } from "./acting-key";
import { imposeDisabling, refuseLiftingImposed, refuseLooseningItself } from "./binding-limits";
import { authorizeScopes } from "./grantable-scopes";
import { holdProject } from "./insert-key";
import { keyFields, requireFutureExpiry } from "./key-fields";
import { enforceKeyRules } from "./key-rules";
import { toKeyView, type KeyView } from "./key-view";
import { loadKey, lockKey } from "./load-key";
import { keySettings, recordKeyChange, type KeySettings } from "./record-key-change";
import { setKeyBudget } from "@/lib/features/budgets/set-budget";
import { metadataColumn } from "./key-metadata";
import { leaveProject, setSharedRate } from "./shared-limits";

export const updateKeySchema = z.strictObject({ ...keyFields, disabled: z.boolean() }).partial();
export type UpdateKeyInput = z.input<typeof updateKeySchema>;

type Editable = Pick<KeyView, "scopes" | "created_by" | "replaced_by">;

// A replaced key shares its ceiling with a key that an owner made, so it is no longer its creator's alone.
function permissionsToEdit(actor: Actor, key: Editable): Permission[] {
  const own = actor.kind === "user" && key.created_by?.id === actor.userId && !key.replaced_by;
  const edit = own ? "keys.update_own" : "keys.update_any";
  return key.scopes.includes("admin") ? [edit, "keys.grant_admin"] : [edit];
}

export function authorizeEditing(actor: Actor, key: Editable): void {
  for (const permission of permissionsToEdit(actor, key)) authorize(actor, permission);
}

export function canEditKey(actor: Actor, key: Editable): boolean {
  return permissionsToEdit(actor, key).every((permission) => can(actor, permission));
}

/** Changes only the fields given. It never writes the key's spend or last use. */
export async function updateKey(actor: Actor, id: string, input: UpdateKeyInput): Promise<KeyView> {
  authorize(actor, "keys.update_own");
  const changes = parseInput(updateKeySchema, input);
  if (changes.scopes?.includes("admin")) authorize(actor, "keys.grant_admin");

  return transaction(async (tx) => {
    // A rate limit is written to every key of a rotation, so two such changes must not each hold one of the keys.
    if (changes.rate_limit !== undefined) await lockAuthority(tx, actor.workspaceId);
    const key = await lockKey(tx, actor, id);
    const before = toKeyView(key);
    authorizeEditing(actor, before);
    if (before.status === "revoked" && Object.keys(changes).some((field) => field !== "name")) {
      throw new AppError("conflict", "This key is revoked for good. Only its name can change.");
    }
    if (changes.expires_at?.getTime() !== key.expiresAt?.getTime()) requireFutureExpiry(changes.expires_at);

    const newRate =
      changes.rate_limit !== undefined && !isDeepStrictEqual(changes.rate_limit, before.rate_limit);
    await tx.apiKey.updateMany({
      where: { id: key.id },
      data: {
        name: changes.name,
        scopes: changes.scopes,
        projectId: changes.project_id && (await holdProject(tx, actor, changes.project_id)),
        ipAllowlist: changes.ip_allowlist === null ? [] : changes.ip_allowlist,
        expiresAt: changes.expires_at,
        disabledAt: (changes.disabled ?? before.disabled) ? (key.disabledAt ?? new Date()) : null,
        allowedDomains: changes.allowed_domains === null ? [] : changes.allowed_domains,
        maxRequestCost: changes.max_request_cost,
        metadata: metadataColumn(changes.metadata),
      },
    });
    if (newRate) await setSharedRate(tx, actor, key, changes.rate_limit ?? null);
    if (changes.project_id && changes.project_id !== key.projectId)
      await leaveProject(tx, actor, key, changes.project_id);
    if (changes.budget !== undefined) await setKeyBudget(tx, key, changes.budget);
    if (changes.credit_ceiling !== undefined) {
      await tx.keyBudget.updateMany({
        where: { id: key.budgetId },
        data: { creditCeiling: changes.credit_ceiling },
      });
    }

    const after = toKeyView(await loadKey(tx, actor, id));
    // These judge the saved result, whichever way the request spelled it. A refusal rolls the change back.
    const addedScopes = after.scopes.filter((scope) => !before.scopes.includes(scope));
    authorizeScopes(actor, addedScopes);
    await refuseLooseningItself(tx, actor, key, after);
    await refuseLiftingImposed(tx, actor, before, after);
    await enforceKeyRules(tx, actor, after, before);

    const changed = changedFields(keySettings(before), keySettings(after));
    if (changed) await recordKeyChange(tx, actor, after, { action: actionFor(changed.after), ...changed });
    if (changes.disabled && before.disabled) await imposeDisabling(tx, actor, after);
    return after;
  });
}

function actionFor(changed: KeySettings): `key.${string}` {
  if (Object.keys(changed).join() !== "disabled") return "key.updated";
  return changed.disabled ? "key.disabled" : "key.enabled";
}
