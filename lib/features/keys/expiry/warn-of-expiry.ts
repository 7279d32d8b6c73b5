import { systemActor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { notify } from "@/lib/features/notifications/notify";
import { notRevokedSql } from "../key-status-sql";
import { expiryNotice, type DueKey, type DueKeys } from "./expiry-notice";

/** Days before the expiry; 0 is the expiry itself. */
const THRESHOLDS = [30, 7, 1, 0];
const KEYS_PER_NOTICE = 25;

/**
 * The keys whose nearest threshold has not been announced for their present expiry. A key whose grace period ends
 * first never expires: it is revoked.
 */
function dueKeys(now: Date): Prisma.Sql {
  const at = Prisma.sql`${now.toISOString()}::timestamptz`;
  return Prisma.sql`
    FROM api_keys k
    JOIN workspaces ws ON ws.id = k.workspace_id AND ws.deleted_at IS NULL
    CROSS JOIN LATERAL (
      SELECT min(days) AS days FROM unnest(${THRESHOLDS}::int[]) days
      WHERE k.expires_at <= ${at} + days * interval '24 hours'
    ) reached
    LEFT JOIN expiry_warnings given ON given.key_id = k.id AND given.expires_at = k.expires_at
    WHERE k.expires_at <= ${at} + ${Math.max(...THRESHOLDS)}::int * interval '24 hours'
      AND ${notRevokedSql("k", Prisma.sql`greatest(k.expires_at, ${at})`)}
      AND (given.key_id IS NULL OR reached.days < given.days_before)`;
}

async function announce(tx: Tx, keys: DueKeys, now: Date): Promise<void> {
  await tx.expiryWarning.deleteMany({ where: { keyId: { in: keys.map((key) => key.id) } } });
  await tx.expiryWarning.createMany({
    data: keys.map(({ id, expiresAt, daysBefore }) => ({ keyId: id, expiresAt, daysBefore })),
  });
  for (const key of keys.filter(({ daysBefore }) => daysBefore === 0)) {
    await recordAudit(tx, systemActor(key.workspaceId, "key expiry"), {
      action: "key.expired",
      targetId: key.id,
      targetName: key.name,
      mode: key.mode,
      after: { status: "expired", expires_at: key.expiresAt.toISOString() },
    });
  }
  await notify(tx, expiryNotice(keys, now));
}

/** Sends a workspace one notice, about the most urgent keys, and returns how many it named. */
async function announceNext(tx: Tx, workspaceId: string, now: Date): Promise<number> {
  // A second worker waits here, and then finds these keys announced.
  await lockName(tx, `expiry warnings of ${workspaceId}`);
  const [first, ...others] = await tx.$queryRaw<DueKey[]>`
    SELECT k.id, k.workspace_id AS "workspaceId", k.name, k.mode::text, k.expires_at AS "expiresAt",
      reached.days AS "daysBefore",
      (SELECT id FROM api_keys WHERE replaces_id = k.id AND revoked_at IS NULL LIMIT 1) AS "replacedBy"
    ${dueKeys(now)} AND k.workspace_id = ${workspaceId}
    ORDER BY k.mode, k.expires_at, k.id
    LIMIT ${KEYS_PER_NOTICE}`;
  if (!first) return 0;
  const alike = others.filter(
    ({ mode, daysBefore }) => mode === first.mode && daysBefore === first.daysBefore,
  );
  await announce(tx, [first, ...alike], now);
  return 1 + alike.length;
}

/** Tells owners of each key that has reached a threshold by `now`, once. Returns the number of keys. */
export async function warnOfExpiry(now = new Date()): Promise<number> {
  // So that a date which moves away and later comes back is announced afresh too.
  await db().$executeRaw`
    DELETE FROM expiry_warnings given USING api_keys k
    WHERE k.id = given.key_id AND k.expires_at IS DISTINCT FROM given.expires_at`;
  const workspaces = await db().$queryRaw<
    { id: string }[]
  >`SELECT DISTINCT k.workspace_id AS id ${dueKeys(now)}`;
  let total = 0;
  for (const { id } of workspaces) {
    let named: number;
    do {
      named = await transaction((tx) => announceNext(tx, id, now));
      total += named;
    } while (named > 0);
  }
  return total;
}
