import { transaction } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import type { Position } from "@/lib/base/input/paging";
import { allOf, timesSql } from "../storage/filter-sql";
import type { SearchPlan } from "./plan-search";
import type { LoggedRequest } from "./request-view";

/** How many rows one page may look at, so that a search costs the same however long the log is. */
export const MAX_SCANNED_ROWS = 30_000;

export interface Scan {
  rows: LoggedRequest[];
  /** The last row looked at, when the scan stopped at `MAX_SCANNED_ROWS`. */
  gaveUpAt?: Position;
}

/** Up to `take` matching rows after `position`, newest first. */
export async function scanLog(plan: SearchPlan, take: number, position?: Position): Promise<Scan> {
  const end = position ? position.createdAt.getTime() + 1 : Infinity;
  const spans = plan.spans.filter(({ from }) => from < end);
  if (spans.length === 0) return { rows: [] };
  const after = position && Prisma.sql`(created_at < ${position.createdAt} OR id < ${position.id})`;
  const found = await transaction(async (tx) => {
    // The planner cannot see how wide a span is, and must not sort a month of rows to find the newest.
    await tx.$executeRaw`
      SELECT set_config(name, 'off', true) FROM unnest('{enable_sort,enable_seqscan,enable_bitmapscan}'::text[]) name`;
    return tx.$queryRaw<(LoggedRequest & { matches: boolean | null; place: number })[]>`
      SELECT id, created_at AS "createdAt", mode::text, key_id AS "keyId", scope, endpoint, metered, outcome, message, cost, refunded,
        host(ip) AS ip, target, domain, tag, http_status AS "httpStatus", latency_ms AS "latencyMs", batch_id AS "batchId",
        matches, place::int
      FROM (
        SELECT log.*, ${plan.matches} AS matches, row_number() OVER (ROWS UNBOUNDED PRECEDING) AS place
        FROM unnest(${timesSql(spans.map(({ from }) => from))}, ${timesSql(spans.map(({ to }) => Math.min(to, end)))}) span (first, last),
        LATERAL (
          SELECT * FROM request_log
          WHERE ${allOf([plan.along, after])} AND created_at >= span.first AND created_at < span.last
          ORDER BY created_at DESC, id DESC OFFSET 0
        ) log
        LIMIT ${MAX_SCANNED_ROWS}
      ) scanned
      WHERE matches OR place = ${MAX_SCANNED_ROWS} LIMIT ${take}`;
  });
  return {
    rows: found.filter(({ matches }) => matches),
    gaveUpAt: found.find(({ place }) => place === MAX_SCANNED_ROWS),
  };
}
