import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction, type Tx } from "@/lib/base/db/client";
import { announceChange } from "./announce";
import { nameOf } from "./kinds";
import { destinationsOf, inLine, lockDestination, lockDestinations, whyPaused } from "./load-destinations";
import { retryNow } from "./queue-delivery";
import { authorizeOwner } from "./read-destination-form";

/** Erases its credentials and any secret that was waiting for it. What is stored at the destination stays there. */
export async function removeDestination(actor: Actor, id: string): Promise<void> {
  authorize(actor, "destinations.manage");
  await transaction(async (tx) => {
    const destination = await lockDestination(tx, actor, id);
    await tx.keyDestination.delete({ where: { id } });
    // A schedule would otherwise mint secrets that reach nobody.
    const wasLast = (await destinationsOf(tx, destination)).length === 0;
    const schedules = wasLast
      ? (await tx.rotationSchedule.deleteMany({ where: inLine(destination) })).count
      : 0;
    await announceChange(tx, actor, destination, "removed", {
      before: { destination: nameOf(destination) },
      after: schedules > 0 ? { rotation_schedule: "off" } : undefined,
    });
  });
}

/** An owner vouches for a paused destination, which may then receive secrets again. */
export async function resumeDestination(actor: Actor, id: string): Promise<void> {
  authorizeOwner(actor);
  await transaction(async (tx) => {
    const destination = await lockDestination(tx, actor, id);
    if (!(await whyPaused(tx, destination))) return;
    await tx.keyDestination.update({ where: { id }, data: { pausedAt: null, approvedById: actor.userId } });
    await retryNow(tx, id);
    await announceChange(tx, actor, destination, "resumed", { after: { destination: nameOf(destination) } });
  });
}

/** For a workspace that is being deleted: its credentials and waiting secrets go with it. */
export async function eraseDestinations(tx: Tx, workspaceId: string): Promise<void> {
  // A delivery updates its own row and then its destination's, and deleting locks them the other way round.
  const lines = await tx.keyDestination.findMany({
    where: { workspaceId },
    select: { workspaceId: true, budgetId: true },
    distinct: "budgetId",
  });
  for (const line of lines) await lockDestinations(tx, line);
  await tx.keyDestination.deleteMany({ where: { workspaceId } });
  await tx.rotationSchedule.deleteMany({ where: { workspaceId } });
}
