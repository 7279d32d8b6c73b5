import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { inScope } from "./storage/filter-sql";
import { floorToQuarter, QUARTER_MS } from "./storage/layout";
import { NO_USAGE, sumUsage } from "./storage/sum-usage";
import { scopeOf } from "./usage-scope";

const ADMITTED = ["ok", "pending", "upstream_failed", "upstream_timeout"];
const MAX_COUNTED_ROWS = 5000;

export interface TrafficPoint {
  start: string;
  requests: number;
  /** Refused or failed. Part of `requests`. */
  errors: number;
  credits: number;
}

export interface TrafficQuery {
  keyIds: string[];
  mode: Mode;
  /** A multiple of 15. */
  stepMinutes: number;
  /** How many steps, the last of which holds the present. */
  steps: number;
}

/** Each key's recent usage in equal steps, with zeros for the empty ones. */
export async function readKeyTraffic(
  actor: Actor,
  query: TrafficQuery,
): Promise<Record<string, TrafficPoint[]>> {
  authorize(actor, "usage.read");
  const stepMs = query.stepMinutes * MINUTE_MS;
  const from = (Math.floor(Date.now() / stepMs) - query.steps + 1) * stepMs;
  const edges = Array.from({ length: query.steps + 1 }, (_, step) => from + step * stepMs);
  const rows = await sumUsage({
    ...scopeOf(actor, query.mode),
    edges,
    filters: { key_id: query.keyIds },
    by: ["key_id"],
  });
  const found = new Map(rows.map((row) => [`${row.key_id} ${row.slot}`, row]));
  const starts = edges.slice(0, -1).map((edge) => new Date(edge).toISOString());
  const series = (keyId: string): TrafficPoint[] =>
    starts.map((start, slot) => {
      const { requests, errors, credits } = found.get(`${keyId} ${slot}`) ?? NO_USAGE;
      return { start, requests, errors, credits };
    });
  return Object.fromEntries(query.keyIds.map((keyId) => [keyId, series(keyId)]));
}

/**
 * What revoking the key would break: its admitted requests of any kind in the last hour. The hour begins within a
 * quarter-hour, whose share is counted in the log, or estimated when the key is too busy for that.
 */
export async function countRequestsInLastHour(actor: Actor, keyId: string): Promise<number> {
  authorize(actor, "usage.read");
  const key = await db().apiKey.findFirst({
    where: { ...visibleTo(actor), id: keyId },
    select: { mode: true },
  });
  if (!key) return 0;
  const since = Date.now() - 60 * MINUTE_MS;
  const firstQuarter = floorToQuarter(since);
  const secondQuarter = new Date(firstQuarter + QUARTER_MS);
  const [{ first, later, seen, logged }] = await db().$queryRaw<
    [Record<"first" | "later" | "seen" | "logged", number>]
  >`
    SELECT * FROM (
      SELECT coalesce(sum(requests) FILTER (WHERE start < ${secondQuarter}), 0)::float8 AS first,
        coalesce(sum(requests) FILTER (WHERE start >= ${secondQuarter}), 0)::float8 AS later
      FROM usage_quarter_hours
      WHERE ${inScope(scopeOf(actor, key.mode))} AND key_id = ${keyId} AND start >= ${new Date(firstQuarter)}
        AND outcome = ANY (${ADMITTED})
    ) quarters, (
      SELECT count(*)::int AS seen, count(*) FILTER (WHERE outcome = ANY (${ADMITTED}))::int AS logged FROM (
        SELECT outcome FROM request_log
        WHERE key_id = ${keyId} AND created_at >= ${new Date(since)} AND created_at < ${secondQuarter}
        LIMIT ${MAX_COUNTED_ROWS}) edge
    ) log`;
  const share = (secondQuarter.getTime() - since) / QUARTER_MS;
  return later + (seen < MAX_COUNTED_ROWS ? logged : Math.max(logged, Math.round(first * share)));
}

/** Net of refunds, from the start of the 15-minute bucket that holds `since`. */
export async function creditsSpentSince(tx: Tx, workspaceId: string, since: Date): Promise<number> {
  // One quarter-hour more than the present one, for a process whose clock runs ahead.
  const edges = [floorToQuarter(since.getTime()), floorToQuarter(Date.now()) + 2 * QUARTER_MS];
  const [sums = NO_USAGE] = await sumUsage({ workspaceId, mode: "live", edges }, tx);
  return sums.credits;
}
