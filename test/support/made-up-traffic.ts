import { db } from "@/lib/base/db/client";

export const MINUTE = 60_000;
export const QUARTER = 15 * MINUTE;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Writes what admission would have, for each quarter-hour from `from` until `to`. `requests` may depend on the time. */
export async function addTraffic(key, { from, to = from + QUARTER, requests, cost = 1, outcome = "ok" }) {
  const { workspaceId, budgetId, mode } = await db().apiKey.findUniqueOrThrow({ where: { id: key.id } });
  const quarters = Array.from({ length: Math.ceil((to - from) / QUARTER) }, (_, n) => from + n * QUARTER)
    .map((time) => ({
      start: new Date(time).toISOString(),
      count: requests instanceof Function ? requests(time) : requests,
    }))
    .filter(({ count }) => count > 0);
  const price = outcome === "ok" && mode === "live" ? cost : 0;
  await db().$executeRaw`
    INSERT INTO usage_buckets AS t
      (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain, latency_bin, requests, credits, refunded)
    SELECT ${workspaceId}, ${mode}::key_mode, usage_bucket_start(start), ${key.id}, '/v1/scrape', true, ${outcome}, '', -1,
      count, count * ${price}::int, 0
    FROM jsonb_to_recordset(${JSON.stringify(quarters)}::jsonb) q (start timestamptz, count int)
    ON CONFLICT ON CONSTRAINT usage_buckets_pkey
    DO UPDATE SET requests = t.requests + excluded.requests, credits = t.credits + excluded.credits`;
  const credits = quarters.reduce((sum, { count }) => sum + count * price, 0);
  await db().keyBudget.update({ where: { id: budgetId }, data: { creditsUsed: { increment: credits } } });
}

export function addAddress(key, ip, time) {
  const at = new Date(time);
  return db().keyAddress.create({ data: { keyId: key.id, ip, firstSeenAt: at, lastSeenAt: at } });
}

export function daysAgo(days) {
  return new Date(Date.now() - days * DAY);
}

/** Gives a key a past: its age, when each scope was last used, and when each address was first seen, all in days. */
export async function giveHistory(key, { age = 0, scopes = {}, addresses = {} }) {
  await db().apiKey.update({ where: { id: key.id }, data: { createdAt: daysAgo(age) } });
  await db().keyScopeUse.createMany({
    data: Object.entries(scopes).map(([scope, days]) => ({
      keyId: key.id,
      scope,
      lastUsedAt: daysAgo(days),
    })),
  });
  for (const [ip, days] of Object.entries(addresses)) await addAddress(key, ip, daysAgo(days));
  return key;
}
