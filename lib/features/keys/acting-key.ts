import type { Actor } from "@/lib/base/access/actor";
import { lockName, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { GRACE_ENDED_REASON, revokedAt } from "./key-status";

// Earlier versions lock the team under this name, and must keep taking turns with this one.
const lockOf = (workspaceId: string): string => `team:${workspaceId}`;

/**
 * Waits for the changes that keys are making to the workspace, and holds back new ones until this transaction ends.
 * Take it before locking any key.
 */
export function lockAuthority(tx: Tx, workspaceId: string): Promise<void> {
  return lockName(tx, lockOf(workspaceId));
}

/**
 * Checks again, inside the transaction of a change, that the key making it still may. Otherwise a request admitted
 * just before a leak was contained could create its key just after, and that key would be missed.
 */
export async function holdActingKey(tx: Tx, actor: Actor): Promise<void> {
  if (actor.kind !== "key") return;
  const { keyId: id, workspaceId } = actor;
  await tx.$executeRaw`SELECT pg_advisory_xact_lock_shared(hashtextextended(${lockOf(workspaceId)}, 0))`;
  const key = await tx.apiKey.findFirst({ where: { id, workspaceId } });
  if (!key) return;
  const revoked = revokedAt(key);
  if (revoked) {
    throw new AppError("revoked", "This key was revoked.", {
      revoked_at: revoked.toISOString(),
      reason: key.revokedReason ?? GRACE_ENDED_REASON,
    });
  }
  if (key.disabledAt) throw new AppError("disabled", "This key is disabled.");
  if (!key.scopes.includes("admin")) {
    throw new AppError("insufficient_scope", "This key lacks the admin scope.", { required_scope: "admin" });
  }
}
