import type { Tx } from "@/lib/base/db/client";
import { canonicalAddress, networkMatcher } from "@/lib/base/network/address";
import { notRevokedSql } from "@/lib/features/keys/key-status-sql";
import { descendantIds } from "@/lib/features/keys/lineage";
import { earlierAddresses, trustedAllowlist, type Exposure } from "./exposure";

/** Why containment disables a key. */
export const STOP_REASONS = ["admin", "new_address"] as const;

/** A key that a suspect made, or gave `admin` to, during the exposure. */
export interface TracedKey {
  id: string;
  how: "made" | "given_admin";
  /** The suspect. */
  byKeyId: string;
  ip: string | null;
  at: Date;
  scopes: string[];
  /** An expired key counts as enabled, since its expiry can be moved. */
  state: "enabled" | "disabled" | "revoked";
  reason: (typeof STOP_REASONS)[number] | null;
}

export interface Trace {
  /** The leaked key, its descendants, and the keys that any of them gave `admin` to. */
  suspects: string[];
  keys: TracedKey[];
}

/** Every time that any key was made or given `admin` by a key, oldest first. */
function readGrants(
  tx: Tx,
  { workspaceId, since }: Exposure,
  until: Date | null,
): Promise<Omit<TracedKey, "reason">[]> {
  return tx.$queryRaw`
    SELECT k.id, CASE WHEN e.action = 'key.updated' THEN 'given_admin' ELSE 'made' END AS how,
      e.actor_id AS "byKeyId", e.ip, e.created_at AS at, k.scopes,
      CASE WHEN NOT ${notRevokedSql("k", new Date())} THEN 'revoked'
        WHEN k.disabled_at IS NOT NULL THEN 'disabled' ELSE 'enabled' END AS state
    FROM audit_entries e JOIN api_keys k ON k.id = e.target_id
    WHERE e.workspace_id = ${workspaceId} AND e.actor_type = 'key' AND k.token_digest IS NOT NULL
      AND e.created_at >= ${since} AND e.created_at <= coalesce(${until}, e.created_at)
      AND (e.action IN ('key.created', 'key.claimed') AND (k.created_by_key_id = e.actor_id OR NOT k.lineage_known)
        OR e.action = 'key.updated' AND e.after->'scopes' @> '"admin"' AND NOT e.before->'scopes' @> '"admin"')
    ORDER BY e.sequence`;
}

/** A key too new to have called from anywhere before the exposure is judged by its allow-list. */
async function usualAddresses(
  tx: Tx,
  exposure: Exposure,
  keyIds: string[],
): Promise<(ip: string) => boolean> {
  const earlier = new Set((await earlierAddresses(tx, exposure, keyIds)).map((ip) => canonicalAddress(ip)));
  if (earlier.size === 0) return networkMatcher(await trustedAllowlist(tx, exposure));
  return (ip) => earlier.has(canonicalAddress(ip));
}

/** Follows the leaked key's authority through the audit log, up to `until` if that is given. */
export async function traceExposure(tx: Tx, exposure: Exposure, until: Date | null): Promise<Trace> {
  const family = [exposure.keyId, ...(await descendantIds(tx, exposure.workspaceId, exposure.keyId))];
  const suspects = new Set(family);
  const traced = new Map<string, Omit<TracedKey, "reason">>();
  for (const grant of await readGrants(tx, exposure, until)) {
    if (!suspects.has(grant.byKeyId) || grant.id === exposure.keyId) continue;
    suspects.add(grant.id);
    if (!traced.has(grant.id)) traced.set(grant.id, grant);
  }
  if (traced.size === 0) return { suspects: [...suspects], keys: [] };

  // Descendants from before the exposure have usual addresses of their own.
  const olderMakers = [...traced.values()].map(({ byKeyId }) => byKeyId).filter((id) => !traced.has(id));
  const isUsual = await usualAddresses(tx, exposure, [...new Set([exposure.keyId, ...olderMakers])]);
  const keys = [...traced.values()].map((key): TracedKey => {
    if (key.scopes.includes("admin")) return { ...key, reason: "admin" };
    return { ...key, reason: key.how === "made" && !(key.ip && isUsual(key.ip)) ? "new_address" : null };
  });
  return { suspects: [...suspects], keys };
}
