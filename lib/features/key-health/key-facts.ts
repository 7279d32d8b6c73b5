import type { Scope } from "@/lib/base/access/scopes";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import type { Mode } from "@/lib/base/input/fields";
import { DAY_MS } from "@/lib/base/time/durations";
import { isActiveSql } from "@/lib/features/keys/key-status-sql";

export const FEW_ADDRESSES = 5;
export const SCOPE_IDLE_DAYS = 30;

/** What the findings are drawn from. Times are epoch milliseconds, which a thousand rows parse far quicker than dates. */
export interface KeyFacts {
  id: string;
  name: string;
  scopes: Scope[];
  createdAt: number;
  createdBy: { id: string; email: string } | null;
  creatorIsMember: boolean;
  /** A replacement that is not revoked. */
  replacedBy: string | null;
  lastUsedAt: number | null;
  lastInQueryAt: number | null;
  /** Used, or granted, within `SCOPE_IDLE_DAYS`. */
  usedScopes: string[];
  grantedScopes: string[];
  /** One more than a few at most, and none for a key with an allow-list. */
  addresses: string[];
  newestAddressAt: number | null;
}

export interface KeySelection {
  workspaceId: string;
  mode?: Mode;
  keyId?: string;
}

function epoch(time: string): Prisma.Sql {
  return Prisma.raw(`(date_part('epoch', ${time}) * 1000)`);
}

/** One row per active key, in one statement, reading a bounded number of addresses for each. */
export async function readKeyFacts(
  { workspaceId, mode, keyId }: KeySelection,
  now: Date,
): Promise<KeyFacts[]> {
  const recently = new Date(now.getTime() - SCOPE_IDLE_DAYS * DAY_MS);
  const [{ facts }] = await db().$queryRaw<[{ facts: string }]>`
    WITH granted AS (
      SELECT target_id, array_agg(scope) AS scopes
      FROM audit_entries, jsonb_array_elements_text(after -> 'scopes') scope
      WHERE workspace_id = ${workspaceId} AND action = 'key.updated' AND created_at > ${recently}
        AND NOT before -> 'scopes' @> to_jsonb(scope)
      GROUP BY 1
    )
    SELECT coalesce(json_agg(facts ORDER BY "createdAt", id), '[]')::text AS facts FROM (
      SELECT k.id, k.name, k.scopes, ${epoch("k.created_at")} AS "createdAt",
        CASE WHEN creator.id IS NOT NULL THEN json_build_object('id', creator.id, 'email', creator.email) END AS "createdBy",
        member.id IS NOT NULL AS "creatorIsMember",
        (SELECT id FROM api_keys WHERE replaces_id = k.id AND revoked_at IS NULL LIMIT 1) AS "replacedBy",
        uses.*, coalesce(granted.scopes, '{}') AS "grantedScopes", callers.*
      FROM api_keys k
      LEFT JOIN users creator ON creator.id = k.created_by_id
      LEFT JOIN memberships member ON member.workspace_id = k.workspace_id AND member.user_id = k.created_by_id
      LEFT JOIN granted ON granted.target_id = k.id
      CROSS JOIN LATERAL (
        SELECT ${epoch("max(last_used_at)")} AS "lastUsedAt", ${epoch("max(last_in_query_at)")} AS "lastInQueryAt",
          coalesce(array_agg(scope) FILTER (WHERE last_used_at > ${recently}), '{}') AS "usedScopes"
        FROM key_scope_uses WHERE key_id = k.id
      ) uses
      CROSS JOIN LATERAL (
        SELECT coalesce(array_agg(host(ip) ORDER BY ip), '{}') AS addresses, ${epoch("max(first_seen_at)")} AS "newestAddressAt"
        FROM (
          SELECT ip, first_seen_at FROM key_addresses WHERE key_id = k.id AND cardinality(k.ip_allowlist) = 0
          ORDER BY ip LIMIT ${FEW_ADDRESSES + 1}
        ) few
      ) callers
      WHERE k.workspace_id = ${workspaceId}
        ${mode ? Prisma.sql`AND k.mode = ${mode}::key_mode` : Prisma.empty}
        ${keyId ? Prisma.sql`AND k.id = ${keyId}` : Prisma.empty}
        AND ${isActiveSql("k", now)}
    ) facts`;
  return JSON.parse(facts) as KeyFacts[];
}
