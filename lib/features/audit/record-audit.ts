import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import type { Mode } from "@/lib/base/input/fields";
import { redactSecrets } from "@/lib/base/log/redact";
import { newId } from "@/lib/base/secrets/random";

export interface AuditChange {
  /** The kind of target, then what happened to it: `key.revoked`. */
  action: `${string}.${string}`;
  targetId: string;
  /** The target's name at the time, which outlives the target. */
  targetName?: string;
  /** Set for changes to keys, so that a test key reads only test entries. */
  mode?: Mode;
  before?: object;
  after?: object;
}

function describeActor(actor: Actor): { actorId: string | null; actorName: string; ip: string | null } {
  if (actor.kind === "user") return { actorId: actor.userId, actorName: actor.email, ip: actor.ip };
  if (actor.kind === "key") return { actorId: actor.keyId, actorName: actor.keyId, ip: actor.ip };
  return { actorId: null, actorName: actor.name, ip: null };
}

function withoutSecrets(state: object | undefined): object | undefined {
  return state && (JSON.parse(redactSecrets(JSON.stringify(state))) as object);
}

function toEntry(actor: Actor, change: AuditChange): Prisma.AuditEntryCreateManyInput {
  return {
    id: newId("aud"),
    workspaceId: actor.workspaceId,
    actorType: actor.kind,
    ...describeActor(actor),
    ...change,
    before: withoutSecrets(change.before),
    after: withoutSecrets(change.after),
  };
}

/** Call with the transaction that makes the change, so that neither exists without the other. */
export async function recordAudit(tx: Tx, actor: Actor, change: AuditChange): Promise<void> {
  await tx.auditEntry.create({ data: toEntry(actor, change), select: { id: true } });
}

/** Like `recordAudit`, for a step that changes many things at once. `createMany` is too slow for thousands of rows. */
export async function recordAudits(tx: Tx, actor: Actor, changes: AuditChange[]): Promise<void> {
  if (changes.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO audit_entries (
      id, workspace_id, action, actor_type, actor_id, actor_name, ip, target_id, target_name, mode, before, after, created_at)
    SELECT *, ${new Date()}::timestamptz
    FROM jsonb_to_recordset(${JSON.stringify(changes.map((change) => toEntry(actor, change)))}::jsonb) AS entry (
      id text, "workspaceId" text, action text, "actorType" text, "actorId" text, "actorName" text, ip text,
      "targetId" text, "targetName" text, mode "key_mode", before jsonb, after jsonb)`;
}

/** The fields that differ between two states, or null when none does. */
export function changedFields<State extends object>(
  before: State,
  after: State,
): { before: Partial<State>; after: Partial<State> } | null {
  const fields = (Object.keys(after) as (keyof State)[]).filter(
    (field) => !isDeepStrictEqual(before[field], after[field]),
  );
  const pick = (state: State): Partial<State> =>
    Object.fromEntries(fields.map((field) => [field, state[field]])) as Partial<State>;
  return fields.length > 0 ? { before: pick(before), after: pick(after) } : null;
}
