import type { Tx } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";

/** How far back to look from a sighting whose source does not say when it was published. */
export const ASSUMED_EXPOSURE_DAYS = 7;

/** A leaked key, and the time from which a stranger may have had it. */
export interface Exposure {
  workspaceId: string;
  keyId: string;
  since: Date;
}

/** `sightings` are in the order they were found. */
export function exposedSince(sightings: { publishedAt: Date | null; createdAt: Date }[]): {
  since: Date;
  assumed: boolean;
} {
  const caught = (sightings[0]?.createdAt ?? new Date()).getTime();
  // A copy that was published after we caught the key says nothing of when it first got out.
  const published = sightings
    .flatMap(({ publishedAt }) => publishedAt?.getTime() ?? [])
    .filter((at) => at <= caught);
  if (published.length > 0) return { since: new Date(Math.min(...published)), assumed: false };
  return { since: new Date(caught - ASSUMED_EXPOSURE_DAYS * DAY_MS), assumed: true };
}

/** The addresses that these keys, or keys in rotation with them, had been called from before the exposure. */
export async function earlierAddresses(
  tx: Tx,
  { workspaceId, since }: Exposure,
  keyIds: string[],
): Promise<string[]> {
  const rows = await tx.$queryRaw<{ ip: string }[]>`
    SELECT DISTINCT host(known.ip) AS ip FROM api_keys relative JOIN key_addresses known ON known.key_id = relative.id
    WHERE known.first_seen_at < ${since} AND relative.budget_id IN (
      SELECT budget_id FROM api_keys WHERE id = ANY (${keyIds}) AND workspace_id = ${workspaceId})`;
  return rows.map(({ ip }) => ip);
}

/**
 * The leaked key's allow-list as its owners meant it. Whatever a key did to the list during the exposure may be the
 * thief's doing, and a range that holds every address vouches for none.
 */
export async function trustedAllowlist(tx: Tx, { workspaceId, keyId, since }: Exposure): Promise<string[]> {
  const [row] = await tx.$queryRaw<{ networks: string[] }[]>`
    SELECT coalesce((
      SELECT before->'ip_allowlist' FROM audit_entries
      WHERE workspace_id = ${workspaceId} AND target_id = ${keyId} AND actor_type = 'key' AND created_at >= ${since}
        AND before->'ip_allowlist' IS NOT NULL
      ORDER BY sequence LIMIT 1
    ), to_jsonb(ip_allowlist)) AS networks
    FROM api_keys WHERE id = ${keyId} AND workspace_id = ${workspaceId}`;
  return (row?.networks ?? []).filter((network) => !network.endsWith("/0"));
}
