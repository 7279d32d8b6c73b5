import { systemActor } from "@/lib/base/access/actor";
import { db, transaction } from "@/lib/base/db/client";
import { GRACE_ENDED_REASON } from "./key-status";
import { lockKey } from "./load-key";
import { markRevoked } from "./revoke-key";

/** Writes down the revocation of keys whose grace has ended. Admission has refused them since that instant. */
export async function endGracePeriods(now = new Date()): Promise<number> {
  const ended = await db().apiKey.findMany({
    where: { graceEndsAt: { lte: now }, revokedAt: null },
    select: { id: true, workspaceId: true },
  });
  for (const { id, workspaceId } of ended) {
    const actor = systemActor(workspaceId, "key rotation");
    await transaction(async (tx) => {
      const key = await lockKey(tx, actor, id);
      // The rotation may have been cancelled, and begun again with a later deadline, since the key was listed.
      if (key.graceEndsAt && key.graceEndsAt <= now && !key.revokedAt)
        await markRevoked(tx, actor, key, GRACE_ENDED_REASON, key.graceEndsAt);
    });
  }
  return ended.length;
}
