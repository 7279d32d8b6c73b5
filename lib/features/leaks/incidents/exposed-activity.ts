import { z } from "zod";
import { db } from "@/lib/base/db/client";
import { ERROR_CODES } from "@/lib/base/errors/app-error";
import { DAY_MS } from "@/lib/base/time/durations";
import type { SightingView } from "./leak-view";

/** How far back to look from a sighting whose source does not say when it was published. */
export const ASSUMED_EXPOSURE_DAYS = 7;
const MAX_LISTED = 50;
const KEY_REFUSALS = Object.entries(ERROR_CODES)
  .filter(([, { status }]) => [401, 402, 403, 429].includes(status))
  .map(([code]) => code);

const time = z.iso.datetime();

export const activitySchema = z.object({
  since: time,
  since_is_assumed: z.boolean().describe("No source says when the key was published, so a week is assumed."),
  requests: z.int().describe("Those that were let through."),
  refused_requests: z.int(),
  credits: z.int(),
  log_starts_at: time
    .nullable()
    .describe(
      "Set when the request log no longer reaches `since`. Totals before it are to the quarter hour.",
    ),
  new_address_count: z.int(),
  new_addresses: z
    .array(z.object({ ip: z.string(), first_seen_at: time, was_let_through: z.boolean() }))
    .describe("The first 50 that neither this key nor one it replaced had been called from."),
  change_count: z.int(),
  changes: z
    .array(
      z.object({
        action: z.string(),
        target_id: z.string(),
        target_name: z.string().nullable(),
        created_at: time,
      }),
    )
    .describe("The last 50 changes that the key made to the workspace."),
});
export type ExposedActivity = z.output<typeof activitySchema>;

interface Exposure {
  workspaceId: string;
  keyId: string;
  since: Date;
}

type Totals = Pick<ExposedActivity, "requests" | "refused_requests" | "credits" | "log_starts_at">;

/** The request log is pruned by whole days, so usage buckets fill in exactly the days that it has lost. */
async function readTotals({ workspaceId, keyId, since }: Exposure): Promise<Totals> {
  const [row] = await db().$queryRaw<[Omit<Totals, "log_starts_at"> & { log_start: Date | null }]>`
    WITH log_start AS (
      SELECT date_trunc('day', coalesce(min(created_at), now())) AS at
      FROM request_log WHERE key_id = ${keyId} AND workspace_id = ${workspaceId}
    ), counted AS (
      SELECT outcome, count(*) AS requests, sum(cost - refunded) AS credits, false AS pruned FROM request_log
      WHERE key_id = ${keyId} AND workspace_id = ${workspaceId} AND created_at >= ${since} GROUP BY outcome
      UNION ALL
      SELECT outcome, sum(requests), sum(credits), true FROM usage_quarter_hours
      WHERE workspace_id = ${workspaceId} AND mode = 'live' AND key_id = ${keyId}
        AND start >= usage_bucket_start(${since}) AND start < (SELECT at FROM log_start) GROUP BY outcome
    )
    SELECT coalesce(sum(requests) FILTER (WHERE outcome <> ALL (${KEY_REFUSALS})), 0)::float8 AS requests,
      coalesce(sum(requests) FILTER (WHERE outcome = ANY (${KEY_REFUSALS})), 0)::float8 AS refused_requests,
      coalesce(sum(credits), 0)::float8 AS credits,
      CASE WHEN bool_or(pruned) THEN (SELECT at FROM log_start) END AS log_start
    FROM counted`;
  const { log_start, ...sums } = row;
  return { ...sums, log_starts_at: log_start?.toISOString() ?? null };
}

/** Admitted addresses are kept for good; refused ones only as long as the log. */
async function readNewAddresses({
  workspaceId,
  keyId,
  since,
}: Exposure): Promise<Pick<ExposedActivity, "new_addresses" | "new_address_count">> {
  const rows = await db().$queryRaw<
    { ip: string; first_seen: Date; was_let_through: boolean; total: number }[]
  >`
    WITH callers AS (
      SELECT ip, first_seen_at AS seen, true AS let_through FROM key_addresses
      WHERE key_id = ${keyId} AND first_seen_at >= ${since}
      UNION ALL
      SELECT ip, min(created_at), false FROM request_log
      WHERE key_id = ${keyId} AND workspace_id = ${workspaceId} AND created_at >= ${since} AND ip IS NOT NULL GROUP BY ip
    )
    SELECT host(ip) AS ip, min(seen) AS first_seen, bool_or(let_through) AS was_let_through, count(*) OVER ()::int AS total
    FROM callers
    WHERE ip NOT IN (
      SELECT known.ip FROM api_keys leaked
      JOIN api_keys relative ON relative.budget_id = leaked.budget_id
      JOIN key_addresses known ON known.key_id = relative.id
      WHERE leaked.id = ${keyId} AND leaked.workspace_id = ${workspaceId} AND known.first_seen_at < ${since})
    GROUP BY callers.ip ORDER BY was_let_through DESC, first_seen LIMIT ${MAX_LISTED}`;
  return {
    new_address_count: rows[0]?.total ?? 0,
    new_addresses: rows.map(({ ip, first_seen, was_let_through }) => ({
      ip,
      first_seen_at: first_seen.toISOString(),
      was_let_through,
    })),
  };
}

/** A leaked admin key can make keys of its own, and those outlive its revocation. */
async function readChanges({
  workspaceId,
  keyId,
  since,
}: Exposure): Promise<Pick<ExposedActivity, "changes" | "change_count">> {
  const where = { workspaceId, actorType: "key", actorId: keyId, createdAt: { gte: since } };
  const entries = await db().auditEntry.findMany({
    where,
    orderBy: [{ createdAt: "desc" }, { sequence: "desc" }],
    take: MAX_LISTED,
  });
  return {
    change_count: entries.length < MAX_LISTED ? entries.length : await db().auditEntry.count({ where }),
    changes: entries.map(({ action, targetId, targetName, createdAt }) => ({
      action,
      target_id: targetId,
      target_name: targetName,
      created_at: createdAt.toISOString(),
    })),
  };
}

function exposedSince(sightings: SightingView[]): { since: Date; assumed: boolean } {
  const [first] = sightings as [SightingView];
  const caught = Date.parse(first.detected_at);
  // A copy that was published after we caught the key says nothing of when it first got out.
  const published = sightings
    .flatMap(({ published_at }) => (published_at ? Date.parse(published_at) : []))
    .filter((at) => at <= caught);
  if (published.length > 0) return { since: new Date(Math.min(...published)), assumed: false };
  return { since: new Date(caught - ASSUMED_EXPOSURE_DAYS * DAY_MS), assumed: true };
}

/** What a key has done since it was first published. */
export async function readExposedActivity(
  workspaceId: string,
  keyId: string,
  sightings: SightingView[],
): Promise<ExposedActivity> {
  const { since, assumed } = exposedSince(sightings);
  const exposure = { workspaceId, keyId, since };
  const [totals, addresses, changes] = await Promise.all([
    readTotals(exposure),
    readNewAddresses(exposure),
    readChanges(exposure),
  ]);
  return { since: since.toISOString(), since_is_assumed: assumed, ...totals, ...addresses, ...changes };
}
