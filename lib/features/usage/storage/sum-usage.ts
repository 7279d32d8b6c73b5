import { db, type Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import {
  filteredDimensions,
  inScope,
  IS_ERROR,
  matching,
  timesSql,
  type UsageFilters,
  type UsageScope,
} from "./filter-sql";
import { BUCKET_HISTOGRAM } from "./histogram";
import { cover, smallestShape, TAG_SHAPES, type Dimension } from "./layout";

const FIGURES = ["requests", "credits", "refunded", "latencies"];

export interface Sums {
  requests: number;
  /** Refused or failed. Part of `requests`. */
  errors: number;
  /** Net of refunds. */
  credits: number;
  refunded: number;
}

export const NO_USAGE: Sums = { requests: 0, errors: 0, credits: 0, refunded: 0 };

export interface SumQuery<By extends Dimension> extends UsageScope {
  /** Rising epoch milliseconds, on quarter-hours. Slot 0 runs from the first to the second, and so on. */
  edges: number[];
  filters?: UsageFilters;
  by?: By[];
  /** Also merge the latency histograms. */
  timed?: boolean;
}

export type SumRow<By extends Dimension> = Sums & Record<By, string> & { slot: number; latencies: string };

/**
 * SQL for the sums of each slot that has usage. It reads rollups and the buckets not yet rolled up in one statement,
 * so the figures are the same before, during and after the job that moves them.
 */
export function sumsSql(query: SumQuery<Dimension>): Prisma.Sql {
  const { edges, filters = {}, by = [], timed } = query;
  const spans = edges
    .slice(1)
    .flatMap((to, slot) => cover({ from: edges[slot] ?? to, to }).map((span) => ({ ...span, slot })));
  const needed = [...by, ...filteredDimensions(filters)];
  const wanted = Prisma.sql`${inScope(query)} AND metered AND ${matching(filters)}`;
  const named = [...new Set([...by, "outcome"])];
  const columns = Prisma.raw([...named, "requests", "credits", "refunded"].join());
  const rollups = (
    table: string,
    shape: string,
    { untagged = false, sign = "" } = {},
  ): Prisma.Sql => Prisma.sql`
    SELECT ${Prisma.raw(named.map((name) => (untagged && name === "tag" ? "'' AS tag" : name)).join())},
      ${Prisma.raw(FIGURES.map((figure) => `${sign}${figure} AS ${figure}`).join())}
    FROM ${Prisma.raw(table)}
    WHERE ${wanted} AND shape = ${shape} AND minutes = span.width AND start >= span.first AND start < span.last`;
  const tagShape = smallestShape(needed, TAG_SHAPES);
  const parts = filters.tag ? [] : [rollups("usage_rollups", smallestShape(needed), { untagged: true })];
  if (needed.includes("tag")) parts.push(rollups("usage_tag_rollups", tagShape));
  // What has no tag is the whole, less what has one.
  if (by.includes("tag") && !filters.tag)
    parts.push(rollups("usage_tag_rollups", tagShape, { untagged: true, sign: "-" }));
  const groups = Prisma.raw(["slot", ...by].join());
  // OFFSET 0 keeps the planner to one index range per span.
  return Prisma.sql`
    SELECT ${groups}, sum(requests)::float8 AS requests, sum(credits)::float8 AS credits,
      coalesce(sum(requests) FILTER (WHERE ${IS_ERROR}), 0)::float8 AS errors, sum(refunded)::float8 AS refunded,
      ${Prisma.raw(timed ? "sum(latencies)::text" : "''")} AS latencies
    FROM (
      SELECT span.slot, rolled.* FROM unnest(
        ${spans.map(({ slot }) => slot)}::int[], ${spans.map(({ minutes }) => minutes)}::int[],
        ${timesSql(spans.map(({ from }) => from))}, ${timesSql(spans.map(({ to }) => to))}
      ) span (slot, width, first, last), LATERAL (${Prisma.join(parts, " UNION ALL ")} OFFSET 0) rolled
      UNION ALL
      SELECT width_bucket(start, ${timesSql(edges)}) - 1, ${columns}, ${BUCKET_HISTOGRAM} FROM usage_buckets
      WHERE ${wanted} AND start >= ${new Date(edges[0] ?? 0)} AND start < ${new Date(edges.at(-1) ?? 0)}
    ) counted
    GROUP BY ${groups} HAVING sum(requests) <> 0 OR sum(credits) <> 0`;
}

/** Checks no permission: it is for operations that have, and for jobs. */
export function sumUsage<By extends Dimension = never>(
  query: SumQuery<By>,
  tx: Tx = db(),
): Promise<SumRow<By>[]> {
  return tx.$queryRaw<SumRow<By>[]>(sumsSql(query));
}
