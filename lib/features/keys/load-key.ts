import { visibleTo, type Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { isStorable } from "@/lib/base/input/fields";
import { KEY_RELATIONS, type KeyRow } from "./key-view";

/** Throws `not_found` for a key that `actor` may not see. The caller checks the permission. */
export async function loadKey(tx: Tx, actor: Actor, id: string): Promise<KeyRow> {
  const key =
    typeof id === "string" &&
    isStorable(id) &&
    (await tx.apiKey.findFirst({ where: { id, ...visibleTo(actor) }, include: KEY_RELATIONS }));
  if (!key) throw notFound("key");
  return key;
}

/** Like `loadKey`, and other changes to the key wait for this transaction. Its requests do not. */
export async function lockKey(tx: Tx, actor: Actor, id: string): Promise<KeyRow> {
  if (typeof id !== "string" || !isStorable(id)) throw notFound("key");
  await tx.$executeRaw`SELECT FROM api_keys WHERE id = ${id} AND workspace_id = ${actor.workspaceId} FOR NO KEY UPDATE`;
  return loadKey(tx, actor, id);
}

/** For the leak response, the one caller that starts from a token and not from a workspace. */
export async function lockKeyByDigest(tx: Tx, digest: string): Promise<KeyRow | null> {
  await tx.$executeRaw`SELECT FROM api_keys WHERE token_digest = ${digest} FOR NO KEY UPDATE`;
  return tx.apiKey.findUnique({ where: { tokenDigest: digest }, include: KEY_RELATIONS });
}
