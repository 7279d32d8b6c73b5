import type { Actor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";

// Data that the dashboard shows one key or one month at a time. Columns are named one by one, so that a secret added
// to one of these tables cannot reach an export.

const BATCH_ROWS = 2000;

export async function* keyAddresses({ workspaceId }: Actor): AsyncGenerator<object[]> {
  let after = { key_id: "", ip: "0.0.0.0" };
  for (;;) {
    const rows = await db().$queryRaw<(typeof after)[]>`
      SELECT key_id, host(a.ip) AS ip, first_seen_at, last_seen_at FROM key_addresses a JOIN api_keys k ON k.id = key_id
      WHERE k.workspace_id = ${workspaceId} AND (key_id, a.ip) > (${after.key_id}, ${after.ip}::inet)
      ORDER BY key_id, a.ip LIMIT ${BATCH_ROWS}`;
    yield rows;
    const last = rows[BATCH_ROWS - 1];
    if (!last) return;
    after = last;
  }
}

/** A key shares these with the keys it replaces, so each row names them all. */
export async function* keyAutomation({ workspaceId }: Actor): AsyncGenerator<object[]> {
  yield await db().$queryRaw<object[]>`
    SELECT 'destination' AS type, id, kind, place, settings, held_key_id, paused_at, created_at,
      ARRAY(SELECT id FROM api_keys WHERE budget_id = d.budget_id ORDER BY created_at) AS key_ids
    FROM key_destinations d WHERE workspace_id = ${workspaceId} ORDER BY created_at`;
  yield await db().$queryRaw<object[]>`
    SELECT 'rotation_schedule' AS type, every_days, every_days IS NULL AS before_expiry,
      ARRAY(SELECT id FROM api_keys WHERE budget_id = s.budget_id ORDER BY created_at) AS key_ids
    FROM rotation_schedules s WHERE workspace_id = ${workspaceId}`;
}

export async function* statements({ workspaceId }: Actor): AsyncGenerator<object[]> {
  const months = await db().statement.findMany({
    where: { workspaceId },
    select: { month: true },
    orderBy: { month: "asc" },
  });
  for (const { month } of months) {
    yield await db().$queryRaw<object[]>`
      SELECT month, opening_balance::float8, added::float8, spent::float8, lapsed::float8, taken_back::float8,
        closing_balance::float8, lines
      FROM statements WHERE workspace_id = ${workspaceId} AND month = ${month}`;
  }
}
