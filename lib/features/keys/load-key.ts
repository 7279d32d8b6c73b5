import { visibleTo, type Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { isStorable } from "@/lib/base/input/fields";
import { holdActingKey } from "./acting-key";
import { KEY_RELATIONS, type KeyRow } from "./key-view";
import { lacksLineage, recoverLineage } from "./lineage";

/** Throws `not_found` for a key that `actor` may not see. The caller checks the permission. */
export async function loadKey(tx: Tx, actor: Actor, id: string): Promise<KeyRow> {
  const query = { where: { id, ...visibleTo(actor) }, include: KEY_RELATIONS };
  const key = typeof id === "string" && isStorable(id) && (await tx.apiKey.findFirst(query));
  if (!key) throw notFound("key");
  if (!lacksLineage(key)) return key;
  await recoverLineage(tx, actor.workspaceId);
  return tx.apiKey.findFirstOrThrow(query);
}

/** Those of `ids` that `actor` may see, in that order. The caller checks the permission, and has recovered lineage. */
export async function loadKeys(tx: Tx, actor: Actor, ids: string[]): Promise<KeyRow[]> {
  const keys = await tx.apiKey.findMany({
    where: { id: { in: ids }, ...visibleTo(actor) },
    include: KEY_RELATIONS,
  });
  const byId = new Map(keys.map((key) => [key.id, key]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** Like `loadKey`, and other changes to the key wait for this transaction. Its requests do not. */
export async function lockKey(tx: Tx, actor: Actor, id: string): Promise<KeyRow> {
  if (typeof id !== "string" || !isStorable(id)) throw notFound("key");
  await holdActingKey(tx, actor);
  await tx.$executeRaw`SELECT FROM api_keys WHERE id = ${id} AND workspace_id = ${actor.workspaceId} FOR NO KEY UPDATE`;
  return loadKey(tx, actor, id);
}

/** For the leak response, the one caller that starts from a token and not from a workspace. */
export async function lockKeyByDigest(tx: Tx, digest: string): Promise<KeyRow | null> {
  await tx.$executeRaw`SELECT FROM api_keys WHERE token_digest = ${digest} FOR NO KEY UPDATE`;
  return tx.apiKey.findUnique({ where: { tokenDigest: digest }, include: KEY_RELATIONS });
}
