import { z } from "zod";
import type { AuditEntry } from "@/lib/base/db/generated/client";
import { MODES } from "@/lib/base/input/fields";

export const ACTOR_TYPES = ["user", "key", "system"] as const;

const state = z.record(z.string(), z.unknown()).nullable();

export const auditEntrySchema = z
  .object({
    id: z.string(),
    action: z.string(),
    actor: z.object({ type: z.enum(ACTOR_TYPES), id: z.string().nullable(), name: z.string() }),
    ip: z.string().nullable(),
    target_id: z.string(),
    target_name: z.string().nullable(),
    mode: z.enum(MODES).nullable(),
    before: state,
    after: state,
    created_at: z.iso.datetime(),
  })
  .meta({ id: "AuditEntry" });

export type AuditEntryView = z.output<typeof auditEntrySchema>;

export function toAuditEntryView(entry: AuditEntry): AuditEntryView {
  return {
    id: entry.id,
    action: entry.action,
    actor: {
      type: entry.actorType as AuditEntryView["actor"]["type"],
      id: entry.actorId,
      name: entry.actorName,
    },
    ip: entry.ip,
    target_id: entry.targetId,
    target_name: entry.targetName,
    mode: entry.mode,
    before: entry.before as AuditEntryView["before"],
    after: entry.after as AuditEntryView["after"],
    created_at: entry.createdAt.toISOString(),
  };
}
