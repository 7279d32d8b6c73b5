import { Prisma } from "@/lib/base/db/generated/client";

/**
 * SQL for `(key_id, at)`: the live keys of every workspace with requests in the buckets not yet rolled up, which cover
 * at least the last half hour, and the start of each one's newest. Trying a key that has stopped is not activity.
 */
export function recentlyActiveKeysSql(now: Date): Prisma.Sql {
  return Prisma.sql`
    SELECT key_id, max(start) AS at FROM usage_buckets
    WHERE mode = 'live' AND start <= ${now} AND outcome NOT IN ('revoked', 'expired', 'disabled')
    GROUP BY 1`;
}
