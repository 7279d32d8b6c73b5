import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Leak } from "@/lib/base/db/generated/client";
import { createReplacement, findSuccessor } from "@/lib/features/keys/create-replacement";
import { revokedAt } from "@/lib/features/keys/key-status";
import type { KeyRow } from "@/lib/features/keys/key-view";
import { markRevoked } from "@/lib/features/keys/revoke-key";
import { deliverAfterLeak, replaceDistrustedKeys } from "@/lib/features/rotation/deliver-after-leak";
import { containLeak, type Contained } from "./contain-leak";
import { howFound, type SightingSource } from "./source-labels";

/**
 * The id of the key that takes over. A rotated key has one already, unless a thief may have done the rotating.
 * A key that had ended needs none. `key` is as it was before the leak revoked it.
 */
async function chooseReplacement(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  distrusted: string[],
): Promise<string | null> {
  const successor = await findSuccessor(tx, key);
  if (successor && !distrusted.includes(successor)) return successor;
  const expired = key.expiresAt !== null && key.expiresAt <= new Date();
  if (expired || (revokedAt(key) && !successor)) return null;
  return (await createReplacement(tx, actor, key)).id;
}

/**
 * Revokes the leaked key, stops what it left behind, and records its replacement on the incident. An expired key is
 * revoked too, since extending its expiry would bring it back. The caller holds `lockAuthority` and the key's lock.
 */
export async function revokeAndReplace(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  leak: Leak,
  source: SightingSource,
): Promise<Contained> {
  if (!revokedAt(key)) await markRevoked(tx, actor, key, `Leaked: ${howFound(source)}`);
  const contained = await containLeak(tx, actor, leak);
  await replaceDistrustedKeys(tx, actor, key, contained.distrusted);
  if (leak.replacementKeyId && !contained.distrusted.includes(leak.replacementKeyId)) return contained;
  const chosen = await chooseReplacement(tx, actor, key, contained.distrusted);
  const replacementKeyId = chosen && (await deliverAfterLeak(tx, actor, key, chosen, leak.createdAt));
  if (replacementKeyId) await tx.leak.update({ where: { id: leak.id }, data: { replacementKeyId } });
  return contained;
}
