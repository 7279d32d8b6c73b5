import { z } from "zod";
import type { Tx } from "@/lib/base/db/client";
import type { AuditEntry, Leak } from "@/lib/base/db/generated/client";
import { auditEntrySchema, toAuditEntryView } from "@/lib/features/audit/audit-view";
import { notRevokedSql } from "@/lib/features/keys/key-status-sql";
import type { ContainmentPlan } from "./contain-leak";
import { UNDO_STEPS } from "./undo-steps";

const MAX_LISTED = 100;
export const CHANGE_UNDONE = "leak.change_undone";

export const leakChangeSchema = auditEntrySchema.extend({
  by_containment: z.boolean().describe("Done in response to the leak, and not by the leaked key."),
  undo: z.string().nullable().describe("What an owner can do about it in the dashboard, if anything."),
  undone: z.boolean(),
});
export type LeakChange = z.output<typeof leakChangeSchema>;

/**
 * What the suspects changed during the exposure, who joined at their invitation, and what containment took back.
 * The keys that they made are listed elsewhere. What can still be undone comes first, so that a flood of changes
 * cannot push a new member off the list. With `entryId`, only that entry is returned, if it belongs here.
 */
export async function readLeakChanges(
  tx: Tx,
  leak: Leak,
  { exposure, suspects, keys }: ContainmentPlan,
  entryId: string | null = null,
): Promise<{ changes: LeakChange[]; change_count: number }> {
  const { id: leakId, workspaceId } = leak;
  const made = keys.filter(({ how }) => how === "made").map(({ id }) => id);
  const rows = await tx.$queryRaw<{ id: string; undone: boolean; can_undo: boolean; total: number }[]>`
    WITH undone AS MATERIALIZED (
      SELECT after->>'entry_id' AS id FROM audit_entries
      WHERE workspace_id = ${workspaceId} AND target_id = ${leakId} AND action = ${CHANGE_UNDONE}
    ), changes AS (
      SELECT id, sequence, action, id IN (SELECT id FROM undone) AS undone,
        action = ANY (${Object.keys(UNDO_STEPS)}) AND CASE action
          WHEN 'member.joined' THEN EXISTS (SELECT FROM memberships WHERE id = e.target_id)
          WHEN 'key.rotated' THEN EXISTS (
            SELECT FROM api_keys WHERE id = e.target_id AND ${notRevokedSql("api_keys", new Date())})
          ELSE true END AS can_undo
      FROM audit_entries e
      WHERE workspace_id = ${workspaceId} AND created_at >= ${exposure.since} AND id = coalesce(${entryId}, id) AND (
        after->>'leak_id' = ${leakId} AND action IN ('invitation.revoked', 'key.updated')
        OR created_at <= coalesce(${leak.containedAt ?? leak.resolvedAt}, created_at) AND (
          action = 'member.joined' AND after->>'invited_by' = ANY (${suspects})
          OR actor_type = 'key' AND actor_id = ANY (${suspects}) AND target_id <> ALL (${made}) AND (
            action NOT IN ('invitation.created', 'invitation.renewed')
            OR EXISTS (SELECT FROM invitations WHERE id = e.target_id))))
    )
    SELECT id, undone, can_undo, count(*) OVER ()::int AS total FROM changes
    ORDER BY can_undo AND NOT undone DESC, action LIKE 'member.%' DESC, sequence DESC LIMIT ${MAX_LISTED}`;
  const entries = await tx.auditEntry.findMany({
    where: { workspaceId, id: { in: rows.map(({ id }) => id) } },
  });
  const changes = rows.map(({ id, undone, can_undo }): LeakChange => {
    const entry = toAuditEntryView(entries.find((candidate) => candidate.id === id) as AuditEntry);
    const undo = can_undo && !undone ? (UNDO_STEPS[entry.action]?.label ?? null) : null;
    return { ...entry, by_containment: entry.after?.leak_id === leakId, undo, undone };
  });
  return { changes, change_count: rows[0]?.total ?? 0 };
}
