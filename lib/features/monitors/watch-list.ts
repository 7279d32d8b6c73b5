import { lockName, transaction, type Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { recentlyActiveKeysSql } from "@/lib/features/usage/recently-active-keys";

/** A longer gap between runs counts as downtime. It must stay under the half hour that recent buckets cover. */
export const DOWNTIME_AFTER_MS = 20 * MINUTE_MS;
/** Over a day, so that a daily job which fails to start is noticed. */
const WATCHED_FOR_MS = DAY_MS + 4 * HOUR_MS;

export interface Round {
  /** When the service last came back from downtime. */
  upSince: Date;
  workspaceIds: string[];
}

async function watch(tx: Tx, used: Prisma.Sql, since: Date): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO monitor_watches AS w (budget_id, workspace_id, key_id, seen_at)
    SELECT DISTINCT ON (k.budget_id) k.budget_id, k.workspace_id, k.id, used.at
    FROM (${used}) used JOIN api_keys k ON k.id = used.key_id
    WHERE k.mode = 'live' AND used.at >= ${since}
      AND NOT EXISTS (SELECT FROM monitor_watches WHERE budget_id = k.budget_id AND seen_at > used.at)
    ORDER BY k.budget_id, used.at DESC, k.created_at DESC
    ON CONFLICT (budget_id) DO UPDATE SET key_id = excluded.key_id, seen_at = excluded.seen_at
    WHERE (w.key_id, w.seen_at) <> (excluded.key_id, excluded.seen_at)`;
}

/** Reads every key's last use, so it is only for after a gap, whose buckets may have been rolled up unseen. */
function everUsedKeysSql(now: Date): Prisma.Sql {
  return Prisma.sql`
    SELECT key_id, usage_bucket_start(max(last_used_at)) AS at FROM key_scope_uses
    WHERE last_used_at <= ${now} GROUP BY 1`;
}

/** Notes the run and the keys in use, and names the workspaces that have something to look at. */
export function beginRound(now: Date): Promise<Round> {
  return transaction(async (tx) => {
    await lockName(tx, "monitor round");
    const last = await tx.monitorClock.findFirst();
    const wasDown = !last || now.getTime() - last.ranAt.getTime() > DOWNTIME_AFTER_MS;
    const clock = { ranAt: now, upSince: wasDown ? now : last.upSince };
    await tx.monitorClock.upsert({ where: { id: 1 }, create: { id: 1, ...clock }, update: clock });

    const since = new Date(now.getTime() - WATCHED_FOR_MS);
    if (wasDown) await watch(tx, everUsedKeysSql(now), since);
    await watch(tx, recentlyActiveKeysSql(now), since);
    await tx.monitorWatch.deleteMany({ where: { seenAt: { lt: since } } });

    const workspaces = await tx.$queryRaw<{ id: string }[]>`
      SELECT workspace_id AS id FROM monitor_watches
      UNION SELECT workspace_id FROM monitor_alerts WHERE ended_at IS NULL`;
    return { upSince: clock.upSince, workspaceIds: workspaces.map(({ id }) => id) };
  });
}
