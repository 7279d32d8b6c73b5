import { z } from "zod";
import { db } from "@/lib/base/db/client";
import { ERROR_CODES } from "@/lib/base/errors/app-error";
import { earlierAddresses, trustedAllowlist, type Exposure } from "./exposure";

const MAX_LISTED = 50;
const KEY_REFUSALS = Object.entries(ERROR_CODES)
  .filter(([, { status }]) => [401, 402, 403, 429].includes(status))
  .map(([code]) => code);

const time = z.iso.datetime();

export const activitySchema = z.object({
  since: time,
  since_is_assumed: z.boolean().describe("No source says when the key was published, so a week is assumed."),
  requests: z.int().describe("The requests that were accepted."),
  refused_requests: z.int(),
  credits: z.int(),
  log_starts_at: time
    .nullable()
    .describe(
      "Set when the request log no longer reaches `since`. Totals before it are to the quarter hour.",
    ),
  has_earlier_addresses: z
    .boolean()
    .describe("False when the key was not used before `since`, so that your own addresses count as new too."),
  new_address_count: z.int(),
  new_addresses: z
    .array(z.object({ ip: z.string(), first_seen_at: time, was_let_through: z.boolean() }))
    .describe(
      "The first 50 that are not on its allow-list, and that neither it nor a key it replaced had been called from.",
    ),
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
async function readNewAddresses(
  exposure: Exposure,
): Promise<Pick<ExposedActivity, "new_addresses" | "new_address_count" | "has_earlier_addresses">> {
  const { workspaceId, keyId, since } = exposure;
  const earlier = await earlierAddresses(db(), exposure, [keyId]);
  const allowed = await trustedAllowlist(db(), exposure);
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
    WHERE ip NOT IN (SELECT unnest(${earlier}::text[])::inet) AND NOT ip <<= ANY (${allowed}::text[]::inet[])
    GROUP BY callers.ip ORDER BY was_let_through DESC, first_seen LIMIT ${MAX_LISTED}`;
  return {
    has_earlier_addresses: earlier.length > 0,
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

/** What a key has done since it was first published. */
export async function readExposedActivity(exposure: Exposure, assumed: boolean): Promise<ExposedActivity> {
  const [totals, addresses, changes] = await Promise.all([
    readTotals(exposure),
    readNewAddresses(exposure),
    readChanges(exposure),
  ]);
  return {
    since: exposure.since.toISOString(),
    since_is_assumed: assumed,
    ...totals,
    ...addresses,
    ...changes,
  };
}
