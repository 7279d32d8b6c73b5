import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { lockKey } from "@/lib/features/keys/load-key";
import type { LeakView } from "./leak-view";
import { loadLeak } from "./load-leak";
import { revokeAndReplace } from "./revoke-and-replace";

/** Does what automatic revocation would have done, containment included. Repeating it changes nothing. */
export async function revokeLeakedKey(actor: Actor, id: string): Promise<LeakView> {
  authorize(actor, "keys.revoke");
  return transaction(async (tx) => {
    await lockAuthority(tx, actor.workspaceId);
    const leak = await loadLeak(tx, actor, id);
    const key = await lockKey(tx, actor, leak.key_id);
    await revokeAndReplace(tx, actor, key, await tx.leak.findUniqueOrThrow({ where: { id } }), leak.source);
    return loadLeak(tx, actor, id);
  });
}

/** Closes an incident. A key that is public and could still work is never a closed matter. */
export async function resolveLeak(actor: Actor, id: string): Promise<LeakView> {
  authorize(actor, "leaks.manage");
  return transaction(async (tx) => {
    const leak = await loadLeak(tx, actor, id);
    if (leak.key_status !== "revoked") throw new AppError("conflict", "Revoke the leaked key first.");
    const { count } = await tx.leak.updateMany({
      where: { id: leak.id, resolvedAt: null },
      data: { resolvedAt: new Date() },
    });
    if (count > 0) {
      await recordAudit(tx, actor, {
        action: "leak.resolved",
        targetId: leak.id,
        targetName: leak.key_name,
        mode: "live",
        before: { status: "open" },
        after: { status: "resolved", key_id: leak.key_id },
      });
    }
    return loadLeak(tx, actor, id);
  });
}
