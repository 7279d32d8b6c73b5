import type { Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { MAX_CALLERS_PER_KEY } from "@/lib/features/admission/callers";
import { judgeCallers, type JudgedCaller, type KeyUse } from "./judge-callers";
import { successorsOf } from "./key-line";

/** Long enough to see a monthly job twice. */
const HISTORY_MS = 65 * DAY_MS;
const EARLIER_KEYS = 3;
const RECENT_REQUESTS = 2000;
const ADMITTED = ["ok", "pending", "upstream_failed", "upstream_timeout"];

/** The old key and the few keys before it, whose use shows how its callers behave. */
function keysSoFar(line: ApiKey[], old: ApiKey): string[] {
  const end = line.findIndex(({ id }) => id === old.id) + 1;
  return line.slice(Math.max(0, end - 1 - EARLIER_KEYS), end).map(({ id }) => id);
}

/** An address with no row among the callers was recorded by an older release, or has dropped off that list. */
async function readUses(tx: Tx, keyIds: string[]): Promise<KeyUse[]> {
  const rows = await tx.$queryRaw<(Omit<KeyUse, "first" | "last"> & Record<"first" | "last", Date>)[]>`
    SELECT key_id AS "keyId", host(ip) AS ip, user_agent AS "userAgent", first_seen_at AS first, last_seen_at AS last,
      longest_gap_seconds * 1000::float8 AS "longestGapMs"
    FROM key_callers WHERE key_id = ANY (${keyIds})
    UNION ALL
    SELECT asked.id, host(ip), NULL, first_seen_at, last_seen_at, 0
    FROM unnest(${keyIds}::text[]) asked (id), LATERAL (
      SELECT * FROM key_addresses a
      WHERE a.key_id = asked.id AND NOT EXISTS (SELECT FROM key_callers c WHERE c.key_id = a.key_id AND c.ip = a.ip)
      ORDER BY last_seen_at DESC LIMIT ${MAX_CALLERS_PER_KEY}) addresses`;
  return rows.map((row) => ({ ...row, first: row.first.getTime(), last: row.last.getTime() }));
}

/** By address. A caller outside the allow-list is no caller of the owner's. */
async function readRefusals(tx: Tx, { id, workspaceId }: ApiKey): Promise<Map<string, number[]>> {
  const rows = await tx.$queryRaw<{ ip: string; times: Date[] }[]>`
    SELECT host(ip) AS ip, (array_agg(created_at ORDER BY created_at DESC))[1:2] AS times FROM (
      SELECT ip, created_at, outcome FROM request_log WHERE key_id = ${id} AND workspace_id = ${workspaceId}
      ORDER BY created_at DESC LIMIT ${RECENT_REQUESTS}) recent
    WHERE ip IS NOT NULL AND outcome <> ALL (${ADMITTED}) AND outcome <> 'unauthorized_ip' GROUP BY 1`;
  return new Map(rows.map(({ ip, times }) => [ip, times.map(Number)]));
}

export interface Callers {
  callers: JudgedCaller[];
  /** The old key has had more callers than we keep. */
  isIncomplete: boolean;
}

/** `line` is the old key's, oldest first. */
export async function readCallers(tx: Tx, line: ApiKey[], old: ApiKey, replacedAt: Date): Promise<Callers> {
  const newKeyIds = successorsOf(line, old.id).map(({ id }) => id);
  const uses = await readUses(tx, [...keysSoFar(line, old), ...newKeyIds]);
  const refusals = await readRefusals(tx, old);
  return {
    callers: judgeCallers({
      oldKeyId: old.id,
      newKeyIds,
      replacedAt: replacedAt.getTime(),
      uses,
      refusals,
    }),
    isIncomplete: uses.filter(({ keyId }) => keyId === old.id).length >= MAX_CALLERS_PER_KEY,
  };
}

/** The longest that the old key, and those before it, have lately gone without a request. To the quarter-hour. */
export async function readLongestPause(tx: Tx, line: ApiKey[], old: ApiKey): Promise<number> {
  const keyIds = keysSoFar(line, old);
  const since = new Date(Date.now() - HISTORY_MS);
  const [{ pause }] = await tx.$queryRaw<[{ pause: number }]>`
    SELECT coalesce(extract(epoch FROM max(pause)) * 1000, 0)::float8 AS pause FROM (
      SELECT start - lag(start) OVER (ORDER BY start) AS pause FROM (
        SELECT start FROM usage_rollups
        WHERE key_id = ANY (${keyIds}) AND shape = 'key' AND minutes = 15 AND start >= ${since} AND workspace_id = ${old.workspaceId}
        UNION
        SELECT start FROM usage_buckets
        WHERE workspace_id = ${old.workspaceId} AND mode = ${old.mode}::key_mode AND start >= ${since} AND key_id = ANY (${keyIds})
      ) busy) pauses`;
  return pause;
}
