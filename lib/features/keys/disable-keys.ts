import { visibleTo, type Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { recordAudits } from "@/lib/features/audit/record-audit";
import { notRevokedSql } from "./key-status-sql";

/**
 * Disables or enables any number of keys in two statements, each with its audit entry, which also holds `why`.
 * Revoked keys, and keys that are already so, are passed over. Returns the ids of those that changed.
 * The caller has checked the permission and holds `lockAuthority`.
 */
export async function setKeysDisabled(
  tx: Tx,
  actor: Actor,
  ids: string[],
  disabled: boolean,
  why: object = {},
): Promise<string[]> {
  const { workspaceId, mode: onlyMode = null } = visibleTo(actor);
  const now = new Date();
  const changed = await tx.$queryRaw<{ id: string; name: string; mode: Mode }[]>`
    UPDATE api_keys SET disabled_at = ${disabled ? now : null}
    WHERE workspace_id = ${workspaceId} AND id = ANY (${ids}) AND mode::text = coalesce(${onlyMode}, mode::text)
      AND (disabled_at IS NULL) = ${disabled} AND ${notRevokedSql("api_keys", now)}
    RETURNING id, name, mode::text`;
  await recordAudits(
    tx,
    actor,
    changed.map(({ id, name, mode }) => ({
      action: disabled ? "key.disabled" : "key.enabled",
      targetId: id,
      targetName: name,
      mode,
      before: { disabled: !disabled },
      after: { disabled, ...why },
    })),
  );
  return changed.map(({ id }) => id);
}
