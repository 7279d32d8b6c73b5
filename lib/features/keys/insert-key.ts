import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { sha256Hex } from "@/lib/base/secrets/digest";
import type { KeyRow } from "./key-view";
import { lineageFrom } from "./lineage";
import { loadKey } from "./load-key";
import { mintToken, newKeyId } from "./token";

export type NewKey = Omit<Prisma.ApiKeyCreateManyInput, "id" | "workspaceId" | "tokenDigest" | "createdById">;

/** Writes a key with no secret yet. Six characters can collide among millions of keys, so a taken id is redrawn. */
export async function insertKey(tx: Tx, actor: Actor, fields: NewKey): Promise<string> {
  for (;;) {
    const data = { ...fields, id: newKeyId(), workspaceId: actor.workspaceId };
    const { count } = await tx.apiKey.createMany({ data, skipDuplicates: true });
    if (count === 1) return data.id;
  }
}

/** Gives the key its secret. Whoever first sees a secret counts as the key's creator. */
export async function mintSecret(
  tx: Tx,
  actor: Actor,
  { id, mode }: Pick<KeyRow, "id" | "mode">,
): Promise<{ key: KeyRow; secret: string }> {
  const secret = mintToken(mode, id);
  await tx.apiKey.updateMany({
    where: { id, workspaceId: actor.workspaceId },
    data: { tokenDigest: sha256Hex(secret), ...(await lineageFrom(tx, actor)) },
  });
  return { key: await loadKey(tx, actor, id), secret };
}

/** The project for a key, by default the workspace's oldest. It cannot be deleted until this transaction ends. */
export async function holdProject(tx: Tx, actor: Actor, projectId: string | undefined): Promise<string> {
  const [project] = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM projects
    WHERE workspace_id = ${actor.workspaceId} AND deleted_at IS NULL AND id = coalesce(${projectId ?? null}, id)
    ORDER BY created_at, id LIMIT 1 FOR SHARE`;
  if (!project) throw invalidFields({ project_id: "No such project in this workspace." });
  return project.id;
}
