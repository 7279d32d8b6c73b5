import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { createReplacement, findSuccessor } from "@/lib/features/keys/create-replacement";
import { keyStatus } from "@/lib/features/keys/key-status";
import type { KeyRow } from "@/lib/features/keys/key-view";
import { markRevoked } from "@/lib/features/keys/revoke-key";
import { howFound, type SightingSource } from "./source-labels";

/**
 * Revokes a locked key and returns the id of the key that takes over. A rotated key has one already. An expired key
 * needs none, but is revoked too, since extending its expiry would bring it back.
 */
export async function revokeAndReplace(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  source: SightingSource,
): Promise<string | null> {
  await markRevoked(tx, actor, key, `Leaked: ${howFound(source)}`);
  const successor = await findSuccessor(tx, key);
  if (successor || keyStatus(key) === "expired") return successor;
  return (await createReplacement(tx, actor, key)).id;
}
