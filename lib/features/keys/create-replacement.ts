import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { refuseLooseningItself } from "./binding-limits";
import { insertKey } from "./insert-key";
import { keyStatus } from "./key-status";
import { toKeyView, type KeyRow, type KeyView } from "./key-view";
import { loadKey } from "./load-key";
import { keySettings, recordKeyChange } from "./record-key-change";

/** Writes an `unclaimed` key with the restrictions and the very budget of `key`, which the caller has locked. */
export async function createReplacement(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  expiresAt = key.expiresAt,
): Promise<KeyView> {
  const { projectId, budgetId, name, mode, scopes, ipAllowlist, rateLimit, rateWindowSeconds, disabledAt } =
    key;
  const inherited = {
    projectId,
    budgetId,
    name,
    mode,
    scopes,
    ipAllowlist,
    rateLimit,
    rateWindowSeconds,
    disabledAt,
    allowedDomains: key.allowedDomains,
    maxRequestCost: key.maxRequestCost,
    metadata: key.metadata ?? undefined,
  };
  const id = await insertKey(tx, actor, { ...inherited, expiresAt, replacesId: key.id });
  const view = toKeyView(await loadKey(tx, actor, id));
  await refuseLooseningItself(tx, actor, key, view);
  await recordKeyChange(tx, actor, view, {
    action: "key.created",
    after: { ...keySettings(view), replaces: key.id },
  });
  return view;
}

/** The id of a key that has taken over from `key`, directly or through others, and has not ended. */
export async function findSuccessor(tx: Tx, key: KeyRow): Promise<string | null> {
  const family = await tx.apiKey.findMany({
    where: { budgetId: key.budgetId, workspaceId: key.workspaceId },
    orderBy: { createdAt: "asc" },
  });
  const line = new Set([key.id]);
  let successor: string | null = null;
  for (const member of family) {
    if (!member.replacesId || !line.has(member.replacesId)) continue;
    line.add(member.id);
    if (!["revoked", "expired"].includes(keyStatus(member))) successor = member.id;
  }
  return successor;
}
