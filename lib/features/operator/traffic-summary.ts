import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { OTHER_DOMAINS } from "@/lib/features/usage/storage/layout";

export const SUMMARY_DAYS = 30;
export const RANKING_DAYS = 7;
const RANKED = 5;
/** Added to both weeks before dividing, so that going from 1 request to 10 does not top the list. */
const GROWTH_DAMPING = 100;
/** A summary that took no longer than this is worked out again for each page view, and so is always current. */
const QUICK_MS = 75;
const REPORT = "traffic summary";

export interface DayOfUsage {
  start: string;
  requests: number;
  credits: number;
}

export interface Ranked {
  /** A workspace's id, or a domain. */
  id: string;
  name: string;
  requests: number;
  /** In the week before. */
  requests_before: number;
}

export interface Rankings {
  busiest: Ranked[];
  growing: Ranked[];
}

/** Live traffic across all workspaces, by UTC days that end with today. */
export interface TrafficSummary {
  as_of: string;
  took_ms: number;
  active_workspaces: number;
  days: DayOfUsage[];
  workspaces: Rankings;
  domains: Rankings;
}

/** The UTC midnight at which the last `days` days begin, today being one of them. */
export function startOfPeriod(days: number): number {
  return (Math.floor(Date.now() / DAY_MS) - days + 1) * DAY_MS;
}

/** Daily rollups, and the buckets that are not rolled up yet. OFFSET 0 keeps the planner to one index range a workspace. */
function usageSql(shape: "workspace" | "domain", days: number): Prisma.Sql {
  const wanted = Prisma.sql`mode = 'live' AND metered AND start >= ${new Date(startOfPeriod(days))}`;
  return Prisma.sql`
    SELECT rolled.* FROM workspaces w, LATERAL (
      SELECT workspace_id, start, domain, requests, credits FROM usage_rollups
      WHERE workspace_id = w.id AND shape = ${shape} AND minutes = 1440 AND ${wanted} OFFSET 0
    ) rolled
    UNION ALL
    SELECT workspace_id, date_trunc('day', start, 'UTC'), domain, requests, credits FROM usage_buckets WHERE ${wanted}`;
}

async function rank(shape: "workspace" | "domain"): Promise<Rankings> {
  const thisWeek = new Date(startOfPeriod(RANKING_DAYS));
  const rows = await db().$queryRaw<(Ranked & { list: keyof Rankings })[]>`
    WITH weeks AS (
      SELECT ${Prisma.raw(shape === "domain" ? "domain" : "workspace_id")} AS id,
        coalesce(sum(requests) FILTER (WHERE start >= ${thisWeek}), 0)::float8 AS requests,
        coalesce(sum(requests) FILTER (WHERE start < ${thisWeek}), 0)::float8 AS requests_before
      FROM (${usageSql(shape, 2 * RANKING_DAYS)}) usage GROUP BY 1
    ), named AS (SELECT * FROM weeks WHERE id NOT IN ('', ${OTHER_DOMAINS}) AND requests > 0)
    SELECT ranked.*, coalesce(w.name, id) AS name FROM (
      (SELECT 'busiest' AS list, requests AS score, * FROM named ORDER BY 2 DESC, id LIMIT ${RANKED})
      UNION ALL
      (SELECT 'growing', (requests + ${GROWTH_DAMPING}) / (requests_before + ${GROWTH_DAMPING}), * FROM named
        WHERE requests > requests_before ORDER BY 2 DESC, id LIMIT ${RANKED})
    ) ranked LEFT JOIN workspaces w USING (id) ORDER BY score DESC, id`;
  const listed = (wanted: keyof Rankings): Ranked[] =>
    rows
      .filter(({ list }) => list === wanted)
      .map(({ id, name, requests, requests_before }) => ({ id, name, requests, requests_before }));
  return { busiest: listed("busiest"), growing: listed("growing") };
}

async function sumDays(): Promise<Pick<TrafficSummary, "days" | "active_workspaces">> {
  // The row without a start is the total.
  const rows = await db().$queryRaw<
    { start: Date | null; requests: number; credits: number; workspaces: number }[]
  >`
    SELECT start, sum(requests)::float8 AS requests, sum(credits)::float8 AS credits, count(DISTINCT workspace_id)::int AS workspaces
    FROM (${usageSql("workspace", SUMMARY_DAYS)}) usage GROUP BY ROLLUP (start)`;
  const from = startOfPeriod(SUMMARY_DAYS);
  const days = Array.from({ length: SUMMARY_DAYS }, (_, day) => {
    const start = new Date(from + day * DAY_MS);
    const { requests = 0, credits = 0 } = rows.find((row) => row.start?.getTime() === start.getTime()) ?? {};
    return { start: start.toISOString(), requests, credits };
  });
  return { days, active_workspaces: rows.find(({ start }) => start === null)?.workspaces ?? 0 };
}

/** Works the summary out and stores it. With thousands of workspaces this takes seconds, which is why a job does it. */
export async function summarizeTraffic(): Promise<TrafficSummary> {
  const asOf = new Date();
  const figures = {
    ...(await sumDays()),
    workspaces: await rank("workspace"),
    domains: await rank("domain"),
  };
  const summary = { ...figures, as_of: asOf.toISOString(), took_ms: Date.now() - asOf.getTime() };
  const stored = { value: summary as unknown as Prisma.InputJsonObject, asOf };
  await db().operatorReport.upsert({
    where: { name: REPORT },
    create: { name: REPORT, ...stored },
    update: stored,
  });
  return summary;
}

/** Checks no permission. */
export async function readTrafficSummary(): Promise<TrafficSummary> {
  const stored = (await db().operatorReport.findUnique({ where: { name: REPORT } }))?.value as
    TrafficSummary | undefined;
  return stored && stored.took_ms > QUICK_MS ? stored : summarizeTraffic();
}
