import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { notRevoked } from "@/lib/features/keys/key-status";
import { KEY_RELATIONS, toKeyView, type KeyView } from "@/lib/features/keys/key-view";

const MAX_LISTED_KEYS = 100;

/** The newest keys that are not revoked. Whoever made a key has seen its secret, and it outlives their membership. */
export async function unrevokedKeys(
  tx: Tx,
  workspaceId: string,
  madeBy: Prisma.UserWhereInput,
): Promise<KeyView[]> {
  const keys = await tx.apiKey.findMany({
    where: { workspaceId, createdBy: { is: madeBy }, ...notRevoked() },
    include: KEY_RELATIONS,
    orderBy: { createdAt: "desc" },
    take: MAX_LISTED_KEYS,
  });
  return keys.map(toKeyView);
}

export async function listKeysOfFormerMembers(actor: Actor): Promise<KeyView[]> {
  authorize(actor, "members.manage");
  const { workspaceId } = actor;
  return unrevokedKeys(db(), workspaceId, { memberships: { none: { workspaceId } } });
}

/** How many keys that are not revoked each person made, by user id. */
export async function countKeysByCreator(actor: Actor): Promise<Map<string | null, number>> {
  authorize(actor, "members.manage");
  const where = { workspaceId: actor.workspaceId, ...notRevoked() };
  const groups = await db().apiKey.groupBy({ by: "createdById", where, _count: true });
  return new Map(groups.map(({ createdById, _count }) => [createdById, _count]));
}
