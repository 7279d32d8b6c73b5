import { db, lockName } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { floorToQuarter, QUARTER_MS } from "@/lib/features/usage/storage/layout";

// Usage totals name only a workspace's 500 busiest domains of a day, so a wide crawl would hide the one that complains.
// The table target_domains is filled from the request log instead, which names every one.

export const TARGET_DOMAIN_DAYS = 90;
const REPORT = "target domains";
/** A request is logged within seconds of its own time. */
const COMMIT_MARGIN_MS = MINUTE_MS;
const STEP_MS = 6 * HOUR_MS;
const STEP_TIMEOUT_MS = 10 * MINUTE_MS;

/** Requests before this instant are in the table. It is always on a quarter-hour. */
async function indexedUntil(): Promise<Date | undefined> {
  return (await db().operatorReport.findUnique({ where: { name: REPORT } }))?.asOf;
}

/** The earliest day that the request log could hold. Before the first run, that is where indexing starts. */
async function startOfLog(): Promise<number> {
  const { _min: first } = await db().workspace.aggregate({ _min: { createdAt: true } });
  return floorToQuarter(
    Math.max(first.createdAt?.getTime() ?? Date.now(), Date.now() - TARGET_DOMAIN_DAYS * DAY_MS),
  );
}

/** Adds the next stretch of the log. False when there was nothing left to add. */
function indexNextStretch(start: number, end: number): Promise<boolean> {
  return db().$transaction(
    async (tx) => {
      await lockName(tx, REPORT);
      const from = (await tx.operatorReport.findUnique({ where: { name: REPORT } }))?.asOf ?? new Date(start);
      if (from.getTime() >= end) return false;
      const asOf = new Date(Math.min(from.getTime() + STEP_MS, end));
      await tx.$executeRaw`
        INSERT INTO target_domains AS t (reversed, workspace_id, requests, last_request_at)
        SELECT reverse('.' || domain), w.id, requests, last_request_at FROM workspaces w, LATERAL (
          SELECT domain, count(*) AS requests, max(created_at) AS last_request_at FROM request_log
          WHERE workspace_id = w.id AND mode = 'live' AND created_at >= ${from} AND created_at < ${asOf} 
            AND domain <> '' AND cost > 0 -- A refused request costs nothing, and never reached the site.
          GROUP BY domain
        ) fetched
        ON CONFLICT (reversed, workspace_id) DO UPDATE
        SET requests = t.requests + excluded.requests, last_request_at = excluded.last_request_at`;
      await tx.operatorReport.upsert({
        where: { name: REPORT },
        create: { name: REPORT, value: {}, asOf },
        update: { asOf },
      });
      return true;
    },
    { timeout: STEP_TIMEOUT_MS },
  );
}

/** Brings the table up to the last whole quarter-hour. The first run reads all of the log that is kept. */
export async function indexTargetDomains(signal?: AbortSignal): Promise<void> {
  const start = await startOfLog();
  const end = floorToQuarter(Date.now() - COMMIT_MARGIN_MS);
  while (!signal?.aborted && (await indexNextStretch(start, end)));
}

export async function forgetOldTargetDomains(): Promise<number> {
  const before = new Date(Date.now() - TARGET_DOMAIN_DAYS * DAY_MS);
  return (await db().targetDomain.deleteMany({ where: { lastRequestAt: { lt: before } } })).count;
}

export interface DomainSearch {
  /** Gives `workspace_id, requests, last_request_at` for each workspace that fetched the domain or a subdomain. */
  sql: Prisma.Sql;
  /** False while the job is behind, when a workspace could be missing. */
  complete: boolean;
}

/** Requests that the job has yet to reach are read from the usage buckets, which are kept for at least half an hour. */
export async function searchTargetDomain(domain: string): Promise<DomainSearch> {
  const until = (await indexedUntil()) ?? new Date(await startOfLog());
  const reversed = [...domain].reverse().join("");
  // "/" is the character after ".", so the range holds exactly the names that end in a dot and the domain.
  const sql = Prisma.sql`
    SELECT workspace_id, sum(requests) AS requests, max(last_request_at) AS last_request_at FROM (
      SELECT workspace_id, requests, last_request_at FROM target_domains
      WHERE reversed >= ${`${reversed}.`} AND reversed < ${`${reversed}/`}
      UNION ALL
      SELECT workspace_id, requests, start FROM usage_buckets
      WHERE mode = 'live' AND start >= ${until} AND right('.' || domain, ${domain.length + 1}::int) = ${`.${domain}`}
    ) fetched GROUP BY 1 HAVING sum(requests) > 0`;
  return { sql, complete: Date.now() - until.getTime() < 2 * QUARTER_MS };
}
