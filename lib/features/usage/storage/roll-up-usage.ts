import { db, lockName, transaction } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { inScope, type UsageScope } from "./filter-sql";
import { BUCKET_HISTOGRAM } from "./histogram";
import {
  MAX_DOMAINS_A_DAY,
  MAX_TAGS_A_DAY,
  OTHER_DOMAINS,
  OTHER_TAGS,
  SHAPES,
  TAG_SHAPES,
  WIDTHS_IN_MINUTES,
  type Dimension,
} from "./layout";

/** Admission counts a bucket's refusals in place, and billing and monitors look there for recent traffic. */
const LEAVE_NEWEST_MS = 30 * MINUTE_MS;
/** A late refund waits for the batch that holds its bucket, so batches are small. */
const BATCH_ROWS = 200;

function shapeRows(shapes: Record<string, Dimension[]>): Prisma.Sql {
  const rows = Object.entries(shapes).map(([shape, kept]) => {
    const columns = (["key_id", "endpoint", "domain"] as const).map((one) =>
      kept.includes(one) ? `q.${one}` : "''",
    );
    return `('${shape}', ${columns.join()})`;
  });
  return Prisma.raw(rows.join());
}

/** Numbers each day's domains or tags: first those that the day's rollups name already, then the busiest. */
function rankingSql(scope: UsageScope, dimension: "domain" | "tag"): Prisma.Sql {
  const column = Prisma.raw(dimension);
  const [table, shape, other] =
    dimension === "tag"
      ? ["usage_tag_rollups", "workspace", OTHER_TAGS]
      : ["usage_rollups", "domain", OTHER_DOMAINS];
  return Prisma.sql`
    SELECT day, ${column},
      row_number() OVER (PARTITION BY day ORDER BY bool_or(named) DESC, sum(requests) DESC, ${column}) AS place
    FROM (
      SELECT day, ${column}, sum(requests) AS requests, false AS named FROM taken GROUP BY 1, 2
      UNION ALL
      SELECT day, ${column}, 0, true FROM (SELECT DISTINCT day FROM taken) days, LATERAL (
        SELECT DISTINCT ${column} FROM ${Prisma.raw(table)}
        WHERE ${inScope(scope)} AND shape = ${shape} AND minutes = 1440 AND start = day) known
    ) candidates WHERE ${column} NOT IN ('', ${other}) GROUP BY 1, 2`;
}

// A day's named domains and tags only grow, up to the limit, so a late refund lands under the name that its charge did.
function moveSql(scope: UsageScope, before: Date, batchRows: number): Prisma.Sql {
  return Prisma.sql`
    WITH taken AS (
      DELETE FROM usage_buckets WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM usage_buckets WHERE ${inScope(scope)} AND start < ${before}
        ORDER BY start LIMIT ${batchRows} FOR UPDATE SKIP LOCKED))
      RETURNING *, date_trunc('day', start, 'UTC') AS day
    ), domains AS (${rankingSql(scope, "domain")}
    ), tags AS (${rankingSql(scope, "tag")}
    ), quarters AS (
      SELECT start, key_id, endpoint, outcome, metered,
        CASE WHEN domains.place > ${MAX_DOMAINS_A_DAY} THEN ${OTHER_DOMAINS} ELSE domain END AS domain,
        CASE WHEN tags.place > ${MAX_TAGS_A_DAY} THEN ${OTHER_TAGS} ELSE tag END AS tag,
        sum(requests) AS requests, sum(credits) AS credits, sum(refunded) AS refunded, sum(${BUCKET_HISTOGRAM}) AS latencies
      FROM taken FULL JOIN domains USING (day, domain) FULL JOIN tags USING (day, tag)
      WHERE (requests, credits, refunded) <> (0, 0, 0) GROUP BY 1, 2, 3, 4, 5, 6, 7
    ), tagged AS (
      INSERT INTO usage_tag_rollups AS t (workspace_id, mode, shape, minutes, start, tag, key_id, endpoint, domain, outcome,
        metered, requests, credits, refunded, latencies)
      SELECT ${scope.workspaceId}, ${scope.mode}::key_mode, s.shape, minutes,
        date_bin(minutes * interval '1 minute', q.start, 'epoch'), tag, s.key_id, s.endpoint, s.domain, outcome, metered,
        sum(requests), sum(credits), sum(refunded), sum(latencies)
      FROM quarters q, unnest(${[...WIDTHS_IN_MINUTES]}::int[]) minutes,
        LATERAL (VALUES ${shapeRows(TAG_SHAPES)}) s (shape, key_id, endpoint, domain)
      WHERE tag <> '' GROUP BY 3, 4, 5, 6, 7, 8, 9, 10, 11 ORDER BY 3, 4, 5, 6
      ON CONFLICT ON CONSTRAINT usage_tag_rollups_pkey DO UPDATE SET requests = t.requests + excluded.requests,
        credits = t.credits + excluded.credits, refunded = t.refunded + excluded.refunded,
        latencies = t.latencies + excluded.latencies
    ), added AS (
      INSERT INTO usage_rollups AS t (workspace_id, mode, shape, minutes, start, key_id, endpoint, domain, outcome,
        metered, requests, credits, refunded, latencies)
      SELECT ${scope.workspaceId}, ${scope.mode}::key_mode, s.shape, minutes,
        date_bin(minutes * interval '1 minute', q.start, 'epoch'), s.key_id, s.endpoint, s.domain, outcome, metered,
        sum(requests), sum(credits), sum(refunded), sum(latencies)
      FROM quarters q, unnest(${[...WIDTHS_IN_MINUTES]}::int[]) minutes, LATERAL (VALUES ${shapeRows(SHAPES)}) s (shape, key_id, endpoint, domain)
      GROUP BY 3, 4, 5, 6, 7, 8, 9, 10 ORDER BY 3, 4, 5, 6
      ON CONFLICT ON CONSTRAINT usage_rollups_pkey DO UPDATE SET requests = t.requests + excluded.requests,
        credits = t.credits + excluded.credits, refunded = t.refunded + excluded.refunded,
        latencies = t.latencies + excluded.latencies
    )
    SELECT count(*)::int AS moved FROM taken`;
}

/** It never waits for a bucket and holds no wallet, so it cannot deadlock with admission. */
function moveBatch(scope: UsageScope, before: Date, batchRows: number): Promise<number> {
  return transaction(async (tx) => {
    await lockName(tx, `usage rollups ${scope.workspaceId}`);
    const [{ moved }] = await tx.$queryRaw<[{ moved: number }]>(moveSql(scope, before, batchRows));
    return moved;
  });
}

/** Moves closed buckets into the rollups, the workspaces taking turns. Returns how many rows it moved. */
export async function rollUpUsage({
  signal,
  batchRows = BATCH_ROWS,
}: { signal?: AbortSignal; batchRows?: number } = {}): Promise<number> {
  const before = new Date(Date.now() - LEAVE_NEWEST_MS);
  const waiting = await db().$queryRaw<UsageScope[]>`
    SELECT DISTINCT workspace_id AS "workspaceId", mode::text FROM usage_buckets WHERE start < ${before}`;
  let total = 0;
  for (let scope = waiting.shift(); scope && !signal?.aborted; scope = waiting.shift()) {
    const moved = await moveBatch(scope, before, batchRows);
    total += moved;
    if (moved === batchRows) waiting.push(scope);
  }
  return total;
}
