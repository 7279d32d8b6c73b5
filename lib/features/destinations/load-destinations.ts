import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { lockName, type Tx } from "@/lib/base/db/client";
import type { ApiKey, KeyDestination } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";

/** A key and all its replacements, which share their destinations. Any one of the keys or destinations names it. */
export type Line = Pick<ApiKey, "workspaceId" | "budgetId">;

export function inLine({ workspaceId, budgetId }: Line): Line {
  return { workspaceId, budgetId };
}

/**
 * Taken before changing a line's destinations or deliveries: after any lock on a key, and never held across a
 * network call.
 */
export function lockDestinations(tx: Tx, { budgetId }: Line): Promise<void> {
  return lockName(tx, `destinations of ${budgetId}`);
}

export function destinationsOf(tx: Tx, line: Line): Promise<KeyDestination[]> {
  return tx.keyDestination.findMany({ where: inLine(line), orderBy: [{ createdAt: "asc" }, { id: "asc" }] });
}

/** Throws `not_found` for another workspace's. The caller checks the permission. */
export async function loadDestination(tx: Tx, actor: Actor, id: string): Promise<KeyDestination> {
  const destination =
    objectId.safeParse(id).success &&
    (await tx.keyDestination.findFirst({ where: { id, workspaceId: visibleTo(actor).workspaceId } }));
  if (!destination) throw notFound("destination");
  return destination;
}

export async function lockDestination(tx: Tx, actor: Actor, id: string): Promise<KeyDestination> {
  await lockDestinations(tx, await loadDestination(tx, actor, id));
  return loadDestination(tx, actor, id);
}

export type PauseReason = "republished" | "owner_left";

/** Why nothing may be delivered here. Someone who is no longer an owner must not go on receiving new secrets. */
export async function whyPaused(tx: Tx, destination: KeyDestination): Promise<PauseReason | null> {
  if (destination.pausedAt) return "republished";
  const { workspaceId, approvedById: userId } = destination;
  return (await tx.membership.count({ where: { workspaceId, userId, role: "owner" } })) > 0
    ? null
    : "owner_left";
}

export const PAUSE_EXPLANATIONS: Record<PauseReason, string> = {
  republished:
    "A replacement that we delivered leaked within a week, so something that reads it may be publishing it.",
  owner_left: "The person who set it up is no longer an owner, and may still be able to read it.",
};

export async function hasOpenDestination(tx: Tx, line: Line): Promise<boolean> {
  for (const destination of await destinationsOf(tx, line))
    if (!(await whyPaused(tx, destination))) return true;
  return false;
}
