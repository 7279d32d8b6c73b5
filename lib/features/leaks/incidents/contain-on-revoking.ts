import { systemActor, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, inOneTransaction } from "@/lib/base/db/client";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { revokedAt } from "@/lib/features/keys/key-status";
import { loadKey } from "@/lib/features/keys/load-key";
import { replaceDistrustedKeys } from "@/lib/features/rotation/deliver-after-leak";
import { containLeak } from "./contain-leak";

/**
 * Runs `revoke`, an ordinary revocation of this key. If the key is known to have leaked, which can be when automatic
 * revocation is off, it is contained in the same transaction, as it would be from the leak's page.
 */
export async function containOnRevoking<Result>(
  actor: Actor,
  keyId: string,
  revoke: () => Promise<Result>,
): Promise<Result> {
  authorize(actor, "keys.revoke");
  const key = await loadKey(db(), actor, keyId);
  const where = { keyId: key.id, workspaceId: actor.workspaceId, containedAt: null };
  if (revokedAt(key) || (await db().leak.count({ where })) === 0) return revoke();
  return inOneTransaction(async (tx) => {
    await lockAuthority(tx, actor.workspaceId);
    const result = await revoke();
    const leak = await tx.leak.findFirst({ where });
    if (!leak) return result;
    const { distrusted } = await containLeak(tx, actor, leak);
    // Not as `actor`, who is shown no secret, and may be the key that has just been revoked.
    await replaceDistrustedKeys(tx, systemActor(actor.workspaceId, "key delivery"), key, distrusted);
    return result;
  });
}
