import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { inOneTransaction, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { lineOfText, objectId, oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { holdActingKey, lockAuthority } from "@/lib/features/keys/acting-key";
import {
  imposeDisabling,
  refuseLiftingImposed,
  refuseLooseningItself,
} from "@/lib/features/keys/binding-limits";
import { setKeysDisabled } from "@/lib/features/keys/disable-keys";
import { revokedAt } from "@/lib/features/keys/key-status";
import { keySchema, toKeyView, type KeyRow } from "@/lib/features/keys/key-view";
import { recoverLineage } from "@/lib/features/keys/lineage";
import { loadKeys } from "@/lib/features/keys/load-key";
import { DEFAULT_REASON, markRevoked } from "@/lib/features/keys/revoke-key";
import { authorizeEditing } from "@/lib/features/keys/update-key";
import { containOnRevoking } from "@/lib/features/leaks/incidents/contain-on-revoking";

const MAX_KEYS_AT_ONCE = 1000;
const MAX_NAMED_IDS = 10;

export const changeKeysSchema = z.strictObject({
  ids: z
    .array(objectId)
    .min(1, "Choose at least one key.")
    .max(MAX_KEYS_AT_ONCE, "Change at most 1,000 keys at once."),
  action: oneOf(["disable", "enable", "revoke"]),
  reason: lineOfText(200)
    .optional()
    .describe("Kept in the audit log. Whoever calls with a revoked key is told it."),
});
export type ChangeKeysInput = z.input<typeof changeKeysSchema>;

export const changedKeysSchema = z
  .object({
    changed: z.int().describe("Keys that were already in that state are not counted."),
    data: z.array(keySchema).describe("Every key named, in the order given."),
  })
  .meta({ id: "ChangedKeys" });
export type ChangedKeys = z.output<typeof changedKeysSchema>;

async function lockKeys(tx: Tx, actor: Actor, given: string[]): Promise<KeyRow[]> {
  const ids = [...new Set(given)];
  const { workspaceId } = actor;
  await lockAuthority(tx, workspaceId);
  await holdActingKey(tx, actor);
  await tx.$executeRaw`SELECT FROM api_keys WHERE workspace_id = ${workspaceId} AND id = ANY (${ids}) ORDER BY id FOR NO KEY UPDATE`;
  await recoverLineage(tx, workspaceId);
  const keys = await loadKeys(tx, actor, ids);
  const found = new Set(keys.map(({ id }) => id));
  const missing = given.flatMap((id, index) => (found.has(id) ? [] : `ids.${index}`)).slice(0, MAX_NAMED_IDS);
  if (missing.length === 0) return keys;
  throw new AppError(
    "not_found",
    `No such key in this workspace at ${missing.join(", ")}. No key was changed.`,
  );
}

/** The checks of `updateKey`, with the key named in a refusal. */
async function checkSwitching(tx: Tx, actor: Actor, key: KeyRow, disabled: boolean): Promise<void> {
  const before = toKeyView(key);
  try {
    authorizeEditing(actor, before);
    if (before.status === "revoked") throw new AppError("conflict", "This key is revoked for good.");
    await refuseLooseningItself(tx, actor, key, { ...before, disabled });
    await refuseLiftingImposed(tx, actor, before, { ...before, disabled });
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    throw new AppError(
      error.code,
      `No key was changed, because of “${key.name}” (${key.id}). ${error.message}`,
    );
  }
}

async function switchKeys(
  tx: Tx,
  actor: Actor,
  keys: KeyRow[],
  disabled: boolean,
  reason?: string,
): Promise<number> {
  for (const key of keys) {
    await checkSwitching(tx, actor, key, disabled);
    if (disabled && key.disabledAt) await imposeDisabling(tx, actor, toKeyView(key));
  }
  return (
    await setKeysDisabled(
      tx,
      actor,
      keys.map(({ id }) => id),
      disabled,
      { reason },
    )
  ).length;
}

async function revokeKeys(tx: Tx, actor: Actor, keys: KeyRow[], reason = DEFAULT_REASON): Promise<number> {
  const living = keys.filter((key) => !revokedAt(key));
  const leaks = await tx.leak.findMany({
    where: { workspaceId: actor.workspaceId, containedAt: null, keyId: { in: living.map(({ id }) => id) } },
    select: { keyId: true },
  });
  const leaked = new Set(leaks.map(({ keyId }) => keyId));
  // A key that revokes itself goes last, since containing a leak checks that the key which is acting still works.
  const isActor = (key: KeyRow): number => Number(actor.kind === "key" && actor.keyId === key.id);
  // Leaked keys follow the rest, so that containment delivers no replacement for a key that is being revoked too.
  const turn = (key: KeyRow): number => 2 * isActor(key) + Number(leaked.has(key.id));
  for (const key of living.toSorted((one, other) => turn(one) - turn(other))) {
    const revoke = (): Promise<unknown> => markRevoked(tx, actor, key, reason);
    await (leaked.has(key.id) ? containOnRevoking(actor, key.id, revoke) : revoke());
  }
  return living.length;
}

/** Disables, enables or revokes every key named, or none. Each gets its own audit entry. */
export async function changeKeys(actor: Actor, input: ChangeKeysInput): Promise<ChangedKeys> {
  authorize(actor, "keys.update_own");
  const { action, reason, ids } = parseInput(changeKeysSchema, input);
  if (action === "revoke") authorize(actor, "keys.revoke");
  return inOneTransaction(async (tx) => {
    const keys = await lockKeys(tx, actor, ids);
    const changed =
      action === "revoke"
        ? await revokeKeys(tx, actor, keys, reason)
        : await switchKeys(tx, actor, keys, action === "disable", reason);
    return {
      changed,
      data: (
        await loadKeys(
          tx,
          actor,
          keys.map(({ id }) => id),
        )
      ).map(toKeyView),
    };
  });
}
