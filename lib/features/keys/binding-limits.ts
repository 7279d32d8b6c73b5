import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { SCOPES } from "@/lib/base/access/scopes";
import type { Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { toKeyView, type KeyRow, type KeyView } from "./key-view";
import { loadKey } from "./load-key";
import { describeLoosening, LIMIT_FIELDS, loosenedFields, type Limits } from "./loosening";
import { recordKeyChange } from "./record-key-change";

/** A key counts as one with the keys it replaces and is replaced by, or rotating would be a way around its limits. */
export async function refuseLooseningItself(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  after: KeyView,
): Promise<void> {
  if (actor.kind !== "key") return;
  const loosened = loosenedFields(toKeyView(key), after);
  if (loosened.length === 0) return;
  const itself = { id: actor.keyId, workspaceId: actor.workspaceId, budgetId: key.budgetId };
  if ((await tx.apiKey.count({ where: itself })) === 0) return;
  throw new AppError(
    "forbidden",
    `A key cannot loosen its own limits, even by rotating, and this would ${describeLoosening(loosened)}. Ask an owner, or use another admin key.`,
  );
}

/** Runs `change`, which may set the time zone. An unused budget follows the new zone at once, and so could reset sooner. */
export async function holdOwnReset<Result>(
  tx: Tx,
  actor: Actor,
  change: () => Promise<Result>,
): Promise<Result> {
  if (actor.kind !== "key") return change();
  const budgeted = {
    id: actor.keyId,
    workspaceId: actor.workspaceId,
    budget: { periodLimit: { not: null } },
  };
  if ((await tx.apiKey.count({ where: budgeted })) === 0) return change();
  const readReset = async (): Promise<string> =>
    toKeyView(await loadKey(tx, actor, actor.keyId)).budget?.resets_at ?? "";
  const before = await readReset();
  const result = await change();
  if ((await readReset()) >= before) return result;
  throw new AppError(
    "forbidden",
    "A key cannot make its own budget reset sooner, which this time zone would. Ask an owner, or use another admin key.",
  );
}

/**
 * The deadline of `old` when it is rotated again, after its successor was revoked. A key that rotates itself keeps the
 * deadline it has, unless it asks for an earlier one.
 */
export function holdOwnDeadline(actor: Actor, old: KeyRow, asked: Date | null): Date | null {
  const deadline = old.graceEndsAt;
  if (actor.kind !== "key" || actor.keyId !== old.id || !deadline) return asked;
  if (!asked || asked <= deadline) return asked ?? deadline;
  throw new AppError(
    "forbidden",
    `A key cannot postpone its own deadline, which is ${deadline.toISOString()}. Leave out grace_seconds to keep it, or use another admin key.`,
  );
}

/**
 * The loosest values that the key's creator may choose, for the fields that someone else has tightened: an owner, an
 * admin key, a monitor or the leak response. It is read from the audit log, so it holds for changes of any age.
 */
export async function readImposedLimits(tx: Tx, workspaceId: string, key: KeyView): Promise<Partial<Limits>> {
  const entries = await tx.auditEntry.findMany({
    where: {
      workspaceId,
      targetId: key.id,
      action: { in: ["key.updated", "key.disabled", "key.enabled"] },
      OR: [{ actorId: null }, { actorId: { not: key.created_by?.id ?? "" } }],
    },
    select: { action: true, before: true, after: true },
    orderBy: { sequence: "asc" },
  });
  const imposed: Partial<Limits> = {};
  for (const entry of entries) {
    const [before, after] = [entry.before ?? {}, entry.after ?? {}] as [Partial<Limits>, Partial<Limits>];
    const tightened = entry.action === "key.disabled" ? ["disabled"] : loosenedFields(after, before);
    // Taking one scope away forbids that scope, and leaves the others open.
    const allowedScopes = SCOPES.filter(
      (scope) =>
        after.scopes?.includes(scope) ||
        (!before.scopes?.includes(scope) && (imposed.scopes ?? SCOPES).includes(scope)),
    );
    for (const field of LIMIT_FIELDS) {
      if (!(field in after) || !(field in imposed || tightened.includes(field))) continue;
      Object.assign(imposed, { [field]: field === "scopes" ? allowedScopes : after[field] });
    }
  }
  return imposed;
}

export async function refuseLiftingImposed(
  tx: Tx,
  actor: Actor,
  before: KeyView,
  after: KeyView,
): Promise<void> {
  const loosened = loosenedFields(before, after);
  if (loosened.length === 0 || can(actor, "keys.update_any")) return;
  const imposed = await readImposedLimits(tx, actor.workspaceId, before);
  const lifted = loosenedFields(imposed, after).filter((field) => loosened.includes(field));
  if (lifted.length === 0) return;
  throw new AppError(
    "forbidden",
    `Only an owner can ${describeLoosening(lifted)} here, because that would undo a restriction set by an owner or a monitor.`,
  );
}

/** Disabling a key that its creator has already disabled changes no field, but takes enabling it out of their hands. */
export async function imposeDisabling(tx: Tx, actor: Actor, key: KeyView): Promise<void> {
  const { workspaceId } = actor;
  const userId = key.created_by?.id;
  if (!userId || (actor.kind === "user" && actor.userId === userId)) return;
  if ((await tx.membership.count({ where: { workspaceId, userId, role: "developer" } })) === 0) return;
  if ((await readImposedLimits(tx, workspaceId, key)).disabled) return;
  await recordKeyChange(tx, actor, key, { action: "key.disabled", after: { disabled: true } });
}
