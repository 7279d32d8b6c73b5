import type { Actor } from "@/lib/base/access/actor";
import { db, type Tx } from "@/lib/base/db/client";
import { Prisma, type ApiKey } from "@/lib/base/db/generated/client";

type Lineage = Pick<ApiKey, "createdById" | "createdByKeyId" | "lineageKnown">;

/** The same test as `lacksLineage`, and the condition of the index `api_keys_lacking_lineage`. */
const LACKS_LINEAGE = Prisma.sql`NOT lineage_known AND created_by_id IS NULL AND token_digest IS NOT NULL`;

/** Earlier versions recorded a key's maker only when that was a person. */
export function lacksLineage(key: Lineage & Pick<ApiKey, "tokenDigest">): boolean {
  return !key.lineageKnown && key.createdById === null && key.tokenDigest !== null;
}

/**
 * Fills in, from the audit log, who made the keys that an earlier version wrote. Such a version may still be serving
 * during an upgrade, so whatever depends on lineage calls this first. It waits for no lock: a key that another
 * transaction is changing is left for the next call.
 */
export function recoverLineage(tx: Tx, workspaceId: string): Promise<number> {
  return tx.$executeRaw`
    WITH RECURSIVE lacking AS MATERIALIZED (
      SELECT id, (
        SELECT CASE WHEN actor_type = 'key' THEN actor_id END FROM audit_entries
        WHERE workspace_id = ${workspaceId} AND target_id = api_keys.id AND action IN ('key.created', 'key.claimed')
        ORDER BY action = 'key.claimed' DESC LIMIT 1
      ) AS parent_id
      FROM api_keys WHERE workspace_id = ${workspaceId} AND ${LACKS_LINEAGE}
    ), traced AS (
      SELECT lacking.id, parent_id, parent.created_by_id AS person_id
      FROM lacking LEFT JOIN api_keys parent ON parent.id = parent_id AND parent.workspace_id = ${workspaceId}
      WHERE NOT EXISTS (SELECT FROM lacking above WHERE above.id = lacking.parent_id)
      UNION ALL
      SELECT lacking.id, lacking.parent_id, traced.person_id FROM lacking JOIN traced ON traced.id = lacking.parent_id
    ), unlocked AS MATERIALIZED (
      SELECT id FROM api_keys WHERE workspace_id = ${workspaceId} AND ${LACKS_LINEAGE} FOR NO KEY UPDATE SKIP LOCKED
    )
    UPDATE api_keys SET created_by_key_id = parent_id, created_by_id = person_id, lineage_known = true
    FROM traced WHERE api_keys.id = traced.id AND api_keys.id IN (SELECT id FROM unlocked)`;
}

/** One workspace at a time, so that no key stays locked for long. Returns how many keys were traced. */
export async function recoverAllLineage(): Promise<number> {
  const workspaces = await db().$queryRaw<{ id: string }[]>`
    SELECT DISTINCT workspace_id AS id FROM api_keys WHERE ${LACKS_LINEAGE}`;
  let traced = 0;
  for (const { id } of workspaces) traced += await recoverLineage(db(), id);
  return traced;
}

/** The lineage of whatever `actor` makes now. */
export async function lineageFrom(tx: Tx, actor: Actor): Promise<Lineage> {
  if (actor.kind !== "key") {
    return {
      createdById: actor.kind === "user" ? actor.userId : null,
      createdByKeyId: null,
      lineageKnown: true,
    };
  }
  const { keyId: id, workspaceId } = actor;
  await recoverLineage(tx, workspaceId);
  const parent = await tx.apiKey.findFirst({ where: { id, workspaceId } });
  return {
    createdById: parent?.createdById ?? null,
    createdByKeyId: id,
    // A parent that could not be traced just now is traced later, and this key with it.
    lineageKnown: !parent || !lacksLineage(parent),
  };
}

/** The ids of the keys that `keyId` made, of the keys that those made, and so on. Revoked ones are included. */
export async function descendantIds(tx: Tx, workspaceId: string, keyId: string): Promise<string[]> {
  await recoverLineage(tx, workspaceId);
  const rows = await tx.$queryRaw<{ id: string }[]>`
    WITH RECURSIVE family AS (
      SELECT id FROM api_keys WHERE created_by_key_id = ${keyId} AND workspace_id = ${workspaceId}
      UNION
      SELECT child.id FROM family JOIN api_keys child ON child.created_by_key_id = family.id
      WHERE child.workspace_id = ${workspaceId}
    )
    SELECT id FROM family`;
  return rows.map(({ id }) => id);
}
