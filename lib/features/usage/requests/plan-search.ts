import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { literally } from "@/lib/base/db/like";
import { lineOfText, oneOf } from "@/lib/base/input/fields";
import { readBounds } from "@/lib/base/input/time-bounds";
import { canonicalAddress } from "@/lib/base/network/address";
import { MINUTE_MS } from "@/lib/base/time/durations";
import {
  allOf,
  filteredDimensions,
  inScope,
  matching,
  type UsageFilters,
  type UsageScope,
} from "../storage/filter-sql";
import {
  OTHER_DOMAINS,
  OTHER_TAGS,
  SHAPES,
  TAG_SHAPES,
  QUARTER_MINUTES,
  QUARTER_MS,
  smallestShape,
  WIDTHS_IN_MINUTES,
  type Span,
} from "../storage/layout";
import { filterFields } from "../usage-input";
import { scopeOf } from "../usage-scope";

const KEY_ID = /^key_[\w-]{6}$/;

export const requestFilters = z.strictObject({
  ...filterFields,
  /** A trace, charge, key or job id, a tag, a caller's address, or part of a target, endpoint, outcome or key name. */
  q: lineOfText(500).optional(),
  kind: oneOf(["usage", "management"]).optional(),
});

type Filters = z.output<typeof requestFilters>;

/** The log has no index for most filters, so a search is a scan, kept to the spans that can hold a match. */
export interface SearchPlan {
  /** Newest first. */
  spans: Span[];
  /** Picks the index to scan. */
  along: Prisma.Sql;
  matches: Prisma.Sql;
}

function mentioning(scope: UsageScope, text: string): Prisma.Sql {
  const part = `%${literally(text)}%`;
  const address = canonicalAddress(text);
  return Prisma.sql`(target ILIKE ${part} OR endpoint ILIKE ${part} OR outcome = ${text.toLowerCase()} OR batch_id = ${text} OR tag = ${text}
    OR ip = ${address ?? null}::inet OR key_id IN (SELECT id FROM api_keys WHERE ${inScope(scope)} AND name ILIKE ${part}))`;
}

/** The usage totals support the same filters, so they show which 15-minute periods of the log can contain a match. */
async function spansWithUsage(
  scope: UsageScope,
  filters: UsageFilters,
  kind: Prisma.Sql,
  within: Span,
): Promise<Span[]> {
  const { domain, tag, ...others } = filters;
  const wanted = allOf([
    inScope(scope),
    kind,
    matching(others),
    // The usage totals may have counted this domain under "other domains", and they record no domain for requests in
    // progress.
    domain && Prisma.sql`(domain IN (${domain}, ${OTHER_DOMAINS}) OR outcome = 'pending')`,
    tag && Prisma.sql`tag IN (${tag}, ${OTHER_TAGS})`,
  ]);
  const table = Prisma.raw(tag ? "usage_tag_rollups" : "usage_rollups");
  const shape = smallestShape(filteredDimensions(filters), tag ? TAG_SHAPES : SHAPES);
  // A project has a row per key, so its spans are read from fewer, wider rows.
  const minutes = filters.project_id ? WIDTHS_IN_MINUTES[2] : QUARTER_MINUTES;
  const width = minutes * MINUTE_MS;
  const during = Prisma.sql`start > ${new Date(within.from - width)} AND start < ${new Date(within.to)}`;
  const rows = await db().$queryRaw<{ start: number }[]>`
    SELECT extract(epoch FROM date_bin(${minutes}::int * interval '1 minute', start, 'epoch'))::float8 * 1000 AS start FROM (
      SELECT start FROM ${table}
      WHERE ${wanted} AND ${during} AND shape = ${shape} AND minutes = ${minutes}
      UNION SELECT start FROM usage_buckets WHERE ${wanted} AND ${during} AND requests > 0
    ) counted GROUP BY 1 ORDER BY 1 DESC`;
  const spans: Span[] = [];
  for (const { start } of rows) {
    const later = spans.at(-1);
    const from = Math.max(start, within.from);
    if (later?.from === start + width) later.from = from;
    else spans.push({ from, to: Math.min(start + width, within.to) });
  }
  return spans;
}

async function spansToSearch(
  scope: UsageScope,
  filters: UsageFilters,
  kind: Prisma.Sql | undefined,
  bounds: Partial<Span>,
): Promise<Span[]> {
  const within = { from: bounds.from ?? 0, to: bounds.to ?? Date.now() + QUARTER_MS };
  if (!kind && !filters.outcome && filteredDimensions(filters).length === 0) return [within];
  const oldest = await db().requestLog.findFirst({
    where: scope,
    orderBy: { createdAt: "asc" },
    select: { createdAt: true },
  });
  if (!oldest) return [];
  return spansWithUsage(scope, filters, allOf([kind]), {
    ...within,
    from: Math.max(within.from, oldest.createdAt.getTime()),
  });
}

/** Refuses a bad range at once, and reads when the returned function is called. */
export function planSearch(actor: Actor, asked: Filters): () => Promise<SearchPlan> {
  const bounds = readBounds(asked);
  const scope = scopeOf(actor, asked.mode);
  const filters =
    !asked.key_id && KEY_ID.test(asked.q ?? "") ? { ...asked, key_id: asked.q, q: undefined } : asked;
  const kind = filters.kind && Prisma.sql`metered = ${filters.kind === "usage"}`;
  return async () => ({
    // Another workspace's key has no usage in this scope, and so no spans.
    spans: await spansToSearch(scope, filters, kind, bounds),
    along: filters.key_id ? Prisma.sql`key_id = ${filters.key_id}` : inScope(scope),
    matches: allOf([inScope(scope), kind, matching(filters), filters.q && mentioning(scope, filters.q)]),
  });
}
