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

interface Link {
  id: string;
  parent: string | null;
}

/**
 * `roots`, then their children, and so on. The walk is done here because a recursive query can take time quadratic in
 * the size of the family, and a thief who makes thousands of keys must not be able to stall their own containment.
 */
function walkDown<Key extends Link>(keys: Key[], roots: Key[]): Key[] {
  const children = new Map<string | null, Key[]>();
  for (const key of keys) {
    const siblings = children.get(key.parent) ?? [];
    siblings.push(key);
    children.set(key.parent, siblings);
  }
  // Iterating a Set also visits what is added to it on the way.
  const reached = new Set(roots);
  for (const key of reached) for (const child of children.get(key.id) ?? []) reached.add(child);
  return [...reached];
}

/**
 * Fills in, from the audit log, who made the keys that an earlier version wrote. Such a version may still be serving
 * during an upgrade, so whatever depends on lineage calls this first. It waits for no lock: a key that another
 * transaction is changing is left for the next call.
 */
export async function recoverLineage(tx: Tx, workspaceId: string): Promise<number> {
  const lacking = await tx.$queryRaw<(Link & { person: string | null })[]>`
    SELECT id, parent, (SELECT created_by_id FROM api_keys WHERE id = parent) AS person
    FROM api_keys k LEFT JOIN LATERAL (
      SELECT CASE WHEN actor_type = 'key' THEN actor_id END AS parent FROM audit_entries
      WHERE workspace_id = k.workspace_id AND target_id = k.id AND action IN ('key.created', 'key.claimed')
      ORDER BY action = 'key.claimed' DESC LIMIT 1
    ) maker ON true
    WHERE workspace_id = ${workspaceId} AND ${LACKS_LINEAGE}`;
  if (lacking.length === 0) return 0;
  const byId = new Map<string | null, (typeof lacking)[number]>(lacking.map((key) => [key.id, key]));
  const traced = walkDown(
    lacking,
    lacking.filter(({ parent }) => !byId.has(parent)),
  );
  for (const key of traced) key.person ??= byId.get(key.parent)?.person ?? null;
  return tx.$executeRaw`
    UPDATE api_keys SET created_by_key_id = unlocked.parent, created_by_id = unlocked.person, lineage_known = true
    FROM jsonb_to_recordset(${JSON.stringify(traced)}::jsonb) AS traced (id text, parent text, person text),
      LATERAL (SELECT id, traced.parent, traced.person FROM api_keys WHERE id = traced.id FOR NO KEY UPDATE SKIP LOCKED) unlocked
    WHERE api_keys.id = unlocked.id`;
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
  const keys = await tx.$queryRaw<Link[]>`
    SELECT id, created_by_key_id AS parent FROM api_keys
    WHERE workspace_id = ${workspaceId} AND created_by_key_id IS NOT NULL
      AND EXISTS (SELECT FROM api_keys WHERE created_by_key_id = ${keyId})`;
  return walkDown(
    keys,
    keys.filter(({ parent }) => parent === keyId),
  ).map(({ id }) => id);
}
