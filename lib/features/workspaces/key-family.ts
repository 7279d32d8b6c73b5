import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, inOneTransaction, type Tx } from "@/lib/base/db/client";
import { setKeysDisabled } from "@/lib/features/keys/disable-keys";
import { notRevokedSql } from "@/lib/features/keys/key-status-sql";
import { KEY_RELATIONS, keySchema, toKeyView, type KeyView } from "@/lib/features/keys/key-view";
import { descendantIds } from "@/lib/features/keys/lineage";
import { loadKey } from "@/lib/features/keys/load-key";
import { revokeKey, type RevokeKeyInput } from "@/lib/features/keys/revoke-key";
import { withdrawInvitationsFrom } from "./invitations";
import { teamTransaction } from "./team-transaction";

const MAX_LISTED_KEYS = 100;

export const keyFamilySchema = z
  .object({
    key_count: z.int().describe("Keys that are not revoked."),
    enabled_key_count: z.int().describe("Those of them that are not disabled."),
    keys: z
      .array(keySchema)
      .describe("Up to 100 of them: admin keys first, then enabled keys, then the newest."),
    invitation_count: z.int().describe("Open invitations sent by the key or its descendants."),
  })
  .meta({ id: "KeyFamily" });
export type KeyFamily = z.output<typeof keyFamilySchema>;

export const stoppedFamilySchema = z.object({ disabled_keys: z.int(), withdrawn_invitations: z.int() });
export type StoppedFamily = z.output<typeof stoppedFamilySchema>;

/** Keys that came from one source. `source` is what `invited_by` holds for it: a key's id or a person's address. */
export interface Family {
  source: string;
  keyIds: string[];
}

/** The caller checks the permission. */
export async function describeFamily(tx: Tx, actor: Actor, { source, keyIds }: Family): Promise<KeyFamily> {
  const { workspaceId, mode = null } = visibleTo(actor);
  const listed = await tx.$queryRaw<{ id: string; total: number; enabled: number }[]>`
    SELECT id, count(*) OVER ()::int AS total, count(*) FILTER (WHERE disabled_at IS NULL) OVER ()::int AS enabled
    FROM api_keys
    WHERE workspace_id = ${workspaceId} AND id = ANY (${keyIds}) AND mode::text = coalesce(${mode}, mode::text)
      AND ${notRevokedSql("api_keys", new Date())}
    ORDER BY 'admin' = ANY (scopes) DESC, disabled_at IS NULL DESC, created_at DESC LIMIT ${MAX_LISTED_KEYS}`;
  const order = listed.map(({ id }) => id);
  const keys = await tx.apiKey.findMany({
    where: { id: { in: order }, workspaceId },
    include: KEY_RELATIONS,
  });
  const senders = new Set([source, ...keyIds]);
  const open = await tx.invitation.findMany({ where: { workspaceId, expiresAt: { gt: new Date() } } });
  return {
    key_count: listed[0]?.total ?? 0,
    enabled_key_count: listed[0]?.enabled ?? 0,
    keys: keys.map(toKeyView).sort((one, other) => order.indexOf(one.id) - order.indexOf(other.id)),
    invitation_count: open.filter(({ invitedBy }) => senders.has(invitedBy)).length,
  };
}

/** Disables the family's keys and withdraws its invitations. Call under the team's lock. */
export async function stopFamily(tx: Tx, actor: Actor, { source, keyIds }: Family): Promise<StoppedFamily> {
  return {
    disabled_keys: (await setKeysDisabled(tx, actor, keyIds, true)).length,
    withdrawn_invitations: await withdrawInvitationsFrom(tx, actor, [source, ...keyIds]),
  };
}

async function familyOf(tx: Tx, actor: Actor, keyId: string): Promise<Family> {
  const { id } = await loadKey(tx, actor, keyId);
  return { source: id, keyIds: await descendantIds(tx, actor.workspaceId, id) };
}

/** The keys that this key made, directly or through other keys. */
export async function getDescendants(actor: Actor, keyId: string): Promise<KeyFamily> {
  authorize(actor, "keys.read");
  return describeFamily(db(), actor, await familyOf(db(), actor, keyId));
}

/** The key itself is left as it is. */
export async function disableDescendants(actor: Actor, keyId: string): Promise<StoppedFamily> {
  authorize(actor, "keys.update_any");
  return teamTransaction(actor, "keys.update_any", async (tx) =>
    stopFamily(tx, actor, await familyOf(tx, actor, keyId)),
  );
}

/** Both happen or neither does, and no descendant can make another key in between. */
export function revokeKeyAndDisableDescendants(
  actor: Actor,
  keyId: string,
  input: RevokeKeyInput = {},
): Promise<KeyView> {
  return inOneTransaction(async () => {
    await disableDescendants(actor, keyId);
    return revokeKey(actor, keyId, input);
  });
}
