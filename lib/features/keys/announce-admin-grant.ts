import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { AuditChange } from "@/lib/features/audit/record-audit";
import { notify } from "@/lib/features/notifications/notify";
import type { KeyView } from "./key-view";

type Change = Pick<AuditChange, "action" | "before" | "after">;

/** Completes "One key … another", for a change that leaves a key holding `admin` anew. */
function howGranted({ action, before, after }: Change): string | null {
  if (action === "key.created")
    return after && "replaces" in after ? "rotated the admin key" : "created the admin key";
  if (action === "key.claimed") return "claimed the admin key";
  const earlier = (before as Partial<KeyView> | undefined)?.scopes;
  return earlier && !earlier.includes("admin") ? "gave the admin scope to" : null;
}

/** Tells the owners when a key, and not a person, hands out `admin`: it is the first thing a thief would do. */
export async function announceAdminGrant(tx: Tx, actor: Actor, key: KeyView, change: Change): Promise<void> {
  const how = key.scopes.includes("admin") && howGranted(change);
  if (actor.kind !== "key" || !how) return;
  const { workspaceId, keyId, ip } = actor;
  const giver = await tx.apiKey.findFirst({ where: { id: keyId, workspaceId }, select: { name: true } });
  const giverName = giver?.name ?? keyId;
  await notify(tx, {
    workspaceId,
    type: "key.admin_granted",
    severity: "warning",
    mode: key.mode,
    title: `Key “${giverName}” ${how} “${key.name}”`,
    body: `A key with the admin scope can manage other keys. If you did not expect this, revoke “${giverName}” and disable the keys that it made.`,
    facts: [
      { label: "Admin key", value: `${key.name} (${key.id})` },
      { label: "Done by", value: `${giverName} (${keyId})` },
      ...(ip ? [{ label: "From IP address", value: ip }] : []),
    ],
    path: `/keys/${key.id}`,
    action: "Review the key",
    data: { key, granted_by_key: keyId },
  });
}
