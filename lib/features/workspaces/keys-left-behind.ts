import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { notRevoked } from "@/lib/features/keys/key-status";
import { KEY_RELATIONS, toKeyView, type KeyView } from "@/lib/features/keys/key-view";
import { recoverLineage } from "@/lib/features/keys/lineage";
import { describeFamily, stopFamily, type Family, type KeyFamily, type StoppedFamily } from "./key-family";
import { findMember } from "./member-view";
import { readId } from "./read-id";
import { teamTransaction } from "./team-transaction";

const MAX_LISTED_KEYS = 100;

/** The newest keys that are not revoked. Whoever made a key has seen its secret, and it outlives their membership. */
export async function unrevokedKeys(
  tx: Tx,
  workspaceId: string,
  madeBy: Prisma.UserWhereInput,
): Promise<KeyView[]> {
  await recoverLineage(tx, workspaceId);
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

/** How many keys that are not revoked each person made, directly or through other keys, by user id. */
export async function countKeysByCreator(actor: Actor): Promise<Map<string | null, number>> {
  authorize(actor, "members.manage");
  await recoverLineage(db(), actor.workspaceId);
  const where = { workspaceId: actor.workspaceId, ...notRevoked() };
  const groups = await db().apiKey.groupBy({ by: "createdById", where, _count: true });
  return new Map(groups.map(({ createdById, _count }) => [createdById, _count]));
}

/** Every key that the person made, directly or through other keys. Revoked ones too, as their invitations live on. */
export async function familyOfPerson(
  tx: Tx,
  workspaceId: string,
  person: { id: string; email: string },
): Promise<Family> {
  await recoverLineage(tx, workspaceId);
  const keys = await tx.apiKey.findMany({
    where: { workspaceId, createdById: person.id },
    select: { id: true },
  });
  return { source: person.email, keyIds: keys.map(({ id }) => id) };
}

export async function getKeysOfMember(actor: Actor, memberId: string): Promise<KeyFamily> {
  authorize(actor, "members.manage");
  const { user_id: id, email } = await findMember(db(), actor, { id: readId(memberId, "member") });
  return describeFamily(db(), actor, await familyOfPerson(db(), actor.workspaceId, { id, email }));
}

export async function disableKeysOfFormerMembers(actor: Actor): Promise<StoppedFamily> {
  authorize(actor, "members.manage");
  const { workspaceId } = actor;
  return teamTransaction(actor, "members.manage", async (tx) => {
    await recoverLineage(tx, workspaceId);
    const people = await tx.user.findMany({
      where: { memberships: { none: { workspaceId } }, createdKeys: { some: { workspaceId } } },
    });
    const total = { disabled_keys: 0, withdrawn_invitations: 0 };
    for (const person of people) {
      const stopped = await stopFamily(tx, actor, await familyOfPerson(tx, workspaceId, person));
      total.disabled_keys += stopped.disabled_keys;
      total.withdrawn_invitations += stopped.withdrawn_invitations;
    }
    return total;
  });
}
