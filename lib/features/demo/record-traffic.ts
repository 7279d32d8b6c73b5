import { newRequestId } from "@/lib/base/tracing/request-id";
import { transaction, type Tx } from "@/lib/base/db/client";
import { floorToQuarter } from "@/lib/features/usage/storage/layout";
import type { SampleRequest } from "./traffic";

const SEARCHES = ["standing desk price", "best trail shoes", "espresso grinder review", "usb-c dock"];
const TARGET_STATUSES: Record<string, number> = { ok: 200, upstream_failed: 503 };

function targetOf({ caller, domain, at }: SampleRequest): string | null {
  if (caller.scope === "serp") return SEARCHES[at % SEARCHES.length] ?? null;
  return caller.scope === "scrape"
    ? `https://${domain || caller.domains[0]}/products/${1000 + (at % 9000)}`
    : null;
}

/** Requests that differ in nothing that is stored become one row with a count. */
function toRows(requests: SampleRequest[], logStart: number): object[] {
  const rows = new Map<string, { count: number }>();
  for (const [index, request] of requests.entries()) {
    const { caller, at, outcome, domain, ip, latencyMs, cost, refunded } = request;
    const isLogged = at >= logStart;
    const kind = isLogged
      ? String(index)
      : [caller.key.id, caller.scope, floorToQuarter(at), outcome, domain, ip, latencyMs, cost].join();
    const row = rows.get(kind) ?? {
      count: 0,
      ...{ key_id: caller.key.id, mode: caller.key.mode, scope: caller.scope, in_query: caller.inQuery },
      ...{ at: new Date(at).toISOString(), outcome, domain, ip, latency_ms: latencyMs, cost, refunded },
      ...(isLogged && { id: newRequestId(at), target: targetOf(request) }),
      http_status: caller.scope === "scrape" ? TARGET_STATUSES[outcome] : null,
    };
    row.count += 1;
    rows.set(kind, row);
  }
  return [...rows.values()];
}

function write(tx: Tx, workspaceId: string, rows: object[]): Promise<number> {
  return tx.$executeRaw`
    WITH made AS (
      SELECT *, '/v1/' || scope AS endpoint, count * (cost - refunded) AS credits
      FROM json_to_recordset(${JSON.stringify(rows)}::json) made (id text, count int, key_id text, mode key_mode,
        scope text, in_query boolean, at timestamptz, outcome text, domain text, ip inet, latency_ms int, cost int,
        refunded int, target text, http_status smallint)
    ), logged AS (
      INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost,
        refunded, plan_cost, ip, target, domain, http_status, latency_ms)
      SELECT id, at, ${workspaceId}, mode, key_id, scope, endpoint, true, outcome, cost, refunded, cost - refunded, ip,
        target, domain, http_status, latency_ms
      FROM made WHERE id IS NOT NULL
    ), counted AS (
      INSERT INTO usage_buckets AS t (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain,
        latency_bin, requests, credits, refunded)
      SELECT ${workspaceId}, mode, usage_bucket_start(at), key_id, endpoint, true, outcome, domain,
        latency_bin(latency_ms), sum(count), sum(credits), sum(count * refunded)
      FROM made GROUP BY 2, 3, 4, 5, 7, 8, 9
      ON CONFLICT ON CONSTRAINT usage_buckets_pkey DO UPDATE SET requests = t.requests + excluded.requests,
        credits = t.credits + excluded.credits, refunded = t.refunded + excluded.refunded
    ), used AS (
      INSERT INTO key_scope_uses (key_id, scope, last_used_at, last_in_query_at)
      SELECT key_id, scope, max(at), max(at) FILTER (WHERE in_query) FROM made WHERE latency_ms IS NOT NULL GROUP BY 1, 2
      ON CONFLICT (key_id, scope) DO UPDATE SET last_used_at = excluded.last_used_at,
        last_in_query_at = greatest(key_scope_uses.last_in_query_at, excluded.last_in_query_at)
    ), seen AS (
      INSERT INTO key_addresses (key_id, ip, first_seen_at, last_seen_at)
      SELECT key_id, ip, min(at), max(at) FROM made WHERE latency_ms IS NOT NULL GROUP BY 1, 2
      ON CONFLICT (key_id, ip) DO UPDATE SET last_seen_at = excluded.last_seen_at
    ), known AS (
      INSERT INTO key_callers (key_id, ip, user_agent, first_seen_at, last_seen_at, longest_gap_seconds)
      SELECT key_id, ip, 'sample-app/1.0', min(at), max(at), 3600 FROM made WHERE latency_ms IS NOT NULL GROUP BY 1, 2
      ON CONFLICT (key_id, ip, user_agent) DO UPDATE SET last_seen_at = excluded.last_seen_at
    ), spent AS (
      UPDATE key_budgets SET credits_used = credits_used + spend.credits
      FROM (SELECT budget_id, sum(credits) AS credits FROM made JOIN api_keys k ON k.id = key_id GROUP BY 1) spend
      WHERE id = spend.budget_id
    )
    UPDATE wallets SET balance = balance - total, plan_credits = greatest(0, plan_credits - total)
    FROM (SELECT coalesce(sum(credits), 0) AS total FROM made) charged WHERE workspace_id = ${workspaceId}`;
}

/** Writes what admission would have written, which would take minutes to send through it one request at a time. */
export async function recordTraffic(
  workspaceId: string,
  requests: SampleRequest[],
  logStart: number,
): Promise<void> {
  if (requests.length > 0) await transaction((tx) => write(tx, workspaceId, toRows(requests, logStart)));
}
