import type { Actor } from "@/lib/base/access/actor";
import { recordAudit, type AuditChange } from "@/lib/features/audit/record-audit";
import type { Tx } from "@/lib/base/db/client";
import { notify } from "@/lib/features/notifications/notify";
import { announceAdminGrant } from "./announce-admin-grant";
import type { KeyView } from "./key-view";
import { budgetSetting, type Budget } from "@/lib/features/budgets/budget-view";

export type KeySettings = Partial<Omit<KeyView, "budget"> & { budget: Budget | null }>;

/** What a person chooses about a key, as opposed to what its use changes. */
export function keySettings(key: KeyView): KeySettings {
  const { name, project_id, scopes, ip_allowlist, credit_ceiling, rate_limit, expires_at, disabled } = key;
  const { allowed_domains, max_request_cost, metadata } = key;
  return {
    name,
    project_id,
    scopes,
    ip_allowlist,
    credit_ceiling,
    rate_limit,
    expires_at,
    disabled,
    budget: budgetSetting(key.budget),
    allowed_domains,
    max_request_cost,
    metadata,
  };
}

const ANNOUNCED = ["key.created", "key.rotated", "key.revoked"] as const;

/** Writes the audit entry, and queues the webhooks of those who asked to hear of this kind of change. */
export async function recordKeyChange(
  tx: Tx,
  actor: Actor,
  key: KeyView,
  change: Pick<AuditChange, "action" | "before" | "after">,
): Promise<void> {
  await recordAudit(tx, actor, { targetId: key.id, targetName: key.name, mode: key.mode, ...change });
  await announceAdminGrant(tx, actor, key, change);
  const type = ANNOUNCED.find((action) => action === change.action);
  if (!type) return;
  const happened = type.slice("key.".length);
  await notify(tx, {
    workspaceId: actor.workspaceId,
    type,
    severity: "info",
    title: `Key ${happened}: ${key.name}`,
    body: `The key ${key.id} was ${happened}.`,
    path: `/keys/${key.id}`,
    mode: key.mode,
    data: { key },
  });
}
