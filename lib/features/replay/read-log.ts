import { db } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { revokedAt } from "@/lib/features/keys/key-status";

/** Keeps a replay within a second, however long the log is. */
export const MAX_REPLAYED_REQUESTS = 50_000;

export interface PastRequest {
  id: string;
  keyId: string;
  /** Epoch milliseconds. */
  at: number;
  /** False when it was refused at the time. The log has neither the cost nor the domain of such a request. */
  admitted: boolean;
  scope: string;
  ip: string | null;
  domain: string;
  cost: number;
  refunded: number;
  /** A retry or another charge that was added to an earlier request. */
  isPart: boolean;
  /** A URL of a stream or job. */
  isItem: boolean;
  /** The same for a request and its parts. */
  work: number;
}

export interface PastTraffic {
  /** Oldest first. */
  requests: PastRequest[];
  from: number;
  /** False when there was too much to read, and `from` is later than was asked. */
  complete: boolean;
}

type Row = [string, number, boolean, string, string | null, string, number, number, boolean, boolean, number];

/** One more than the most, to show that there are more. As one JSON text, which is far quicker to parse than rows. */
async function readNewest(keyId: string, from: number): Promise<PastRequest[]> {
  const [{ rows }] = await db().$queryRaw<[{ rows: string }]>`
    SELECT coalesce(json_agg(json_build_array(id, (date_part('epoch', created_at) * 1000)::bigint,
      outcome = 'ok' OR cost > 0 OR settle_by IS NOT NULL OR latency_ms IS NOT NULL, scope, host(ip), domain, cost, refunded,
      settle_by IS NOT NULL AND endpoint LIKE '% (%)', batch_id IS NOT NULL, hashtext(concat(target, batch_id)))), '[]')::text AS rows
    FROM (
      SELECT * FROM request_log WHERE key_id = ${keyId} AND created_at >= ${new Date(from)}
      ORDER BY created_at DESC LIMIT ${MAX_REPLAYED_REQUESTS + 1}
    ) newest`;
  return (JSON.parse(rows) as Row[]).map(
    ([id, at, admitted, scope, ip, domain, cost, refunded, isPart, isItem, work]) => ({
      id,
      keyId,
      at,
      admitted,
      scope,
      ip,
      domain,
      cost,
      refunded,
      isPart,
      isItem,
      work,
    }),
  );
}

/** The newest requests of `keys` since `since`. Give the newest key first: it usually leaves little to read of the others. */
export async function readPastTraffic(keys: ApiKey[], since: number): Promise<PastTraffic> {
  const traffic: PastTraffic = { requests: [], from: since, complete: true };
  for (const key of keys) {
    if ((revokedAt(key)?.getTime() ?? Infinity) < traffic.from) continue;
    const merged = traffic.requests.concat(await readNewest(key.id, traffic.from));
    merged.sort((one, other) => one.at - other.at || Number(one.isPart) - Number(other.isPart));
    traffic.requests = merged.slice(-MAX_REPLAYED_REQUESTS);
    if (merged.length <= MAX_REPLAYED_REQUESTS) continue;
    traffic.complete = false;
    traffic.from = traffic.requests[0]?.at ?? since;
  }
  return traffic;
}
