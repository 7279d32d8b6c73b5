import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, transaction } from "@/lib/base/db/client";
import type { KeyDestination } from "@/lib/base/db/generated/client";
import { declareTask } from "@/lib/base/db/queue";
import { AppError } from "@/lib/base/errors/app-error";
import { DAY_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { notRevoked } from "@/lib/features/keys/key-status";
import { notRevokedSql } from "@/lib/features/keys/key-status-sql";
import { tellOwners } from "./announce";
import {
  inLine,
  loadDestination,
  lockDestinations,
  PAUSE_EXPLANATIONS,
  whyPaused,
} from "./load-destinations";
import { eraseDestinations } from "./manage-destination";
import { retryNow } from "./queue-delivery";
import { throttleChecks } from "./read-destination-form";
import { tryDestination, type Attempt } from "./try-service";

const SECOND_TRY_MS = 15 * MINUTE_MS;
const REMINDER_MS = 7 * DAY_MS;

interface CheckTurn {
  destinationId: string;
  isSecondTry?: boolean;
}

export const checkDestinationTask = declareTask<CheckTurn>("check-destination", 3);

async function checkAndRecord(destination: KeyDestination): Promise<Attempt<string | null>> {
  const checked = await tryDestination(destination, (service, given, signal) => service.check(given, signal));
  const { id, revision } = destination;
  await transaction(async (tx) => {
    await lockDestinations(tx, destination);
    await tx.keyDestination.updateMany({
      where: { id, revision },
      data: {
        checkedAt: new Date(),
        checkProblem: checked.ok ? null : checked.error.message,
        checkNote: checked.ok ? checked.value : null,
      },
    });
    if (checked.ok) await retryNow(tx, id);
  });
  return checked;
}

/** The daily check, at an owner's request. Throws if it fails. */
export async function checkDestination(actor: Actor, id: string): Promise<void> {
  authorize(actor, "destinations.manage");
  const destination = await loadDestination(db(), actor, id);
  await throttleChecks(actor);
  const checked = await checkAndRecord(destination);
  if (!checked.ok) throw new AppError("conflict", checked.error.message);
}

/** Said at most once a week, for as long as it is so. */
function warn(
  destination: KeyDestination,
  state: "is paused" | "has stopped working",
  why: string,
): Promise<void> {
  const week = Math.floor((Date.now() - destination.createdAt.getTime()) / REMINDER_MS);
  const effect =
    why === PAUSE_EXPLANATIONS.owner_left
      ? `Pausing does not revoke the key that is stored there, ${destination.heldKeyId}. If they can read it, rotate the key and revoke the old one. Until`
      : "The key itself is not affected. But until";
  return transaction((tx) =>
    tellOwners(tx, destination, ({ name }) => ({
      type: "destination.failing",
      severity: "warning",
      title: `A destination of the key “${name}” ${state}`,
      body: `${why}\n\n${effect} an owner ${state === "is paused" ? "resumes or removes" : "fixes"} the destination, no replacement can be delivered there after a leak or a rotation.`,
      dedupeKey: `${destination.id} ${destination.revision} ${state} in week ${week}`,
    })),
  );
}

export async function runDailyCheck({ destinationId, isSecondTry }: CheckTurn): Promise<void> {
  const destination = await db().keyDestination.findUnique({ where: { id: destinationId } });
  if (!destination || (await db().apiKey.count({ where: { ...inLine(destination), ...notRevoked() } })) === 0)
    return;
  const paused = await whyPaused(db(), destination);
  if (paused) await warn(destination, "is paused", PAUSE_EXPLANATIONS[paused]);
  const checked = await checkAndRecord(destination);
  if (checked.ok) return;
  if (checked.error.details.needsOwner || isSecondTry)
    return warn(destination, "has stopped working", checked.error.message);
  const runAt = new Date(Date.now() + SECOND_TRY_MS);
  await checkDestinationTask.enqueue(db(), { destinationId, isSecondTry: true }, { runAt, priority: 10 });
}

/** Queues a check of each destination, and returns their number. */
export async function queueDailyChecks(): Promise<number> {
  // A process of an older release deletes a workspace without knowing of its destinations.
  const deleted = await db().workspace.findMany({
    where: { deletedAt: { not: null }, destinations: { some: {} } },
  });
  for (const { id } of deleted) await eraseDestinations(db(), id);

  const destinations = await db().keyDestination.findMany({
    select: { id: true },
  });
  for (const { id } of destinations) {
    await checkDestinationTask.enqueue(db(), { destinationId: id }, { key: `check ${id}`, priority: 10 });
  }
  return destinations.length;
}

/** Tells the owners promptly when a destination is paused because the person who set it up has left or been demoted. */
export async function warnOfOrphanedDestinations(): Promise<void> {
  const orphaned = await db().$queryRaw<{ id: string }[]>`
    SELECT d.id FROM key_destinations d
    WHERE d.paused_at IS NULL
      AND NOT EXISTS (SELECT FROM memberships m
        WHERE m.workspace_id = d.workspace_id AND m.user_id = d.approved_by_id AND m.role = 'owner')
      AND EXISTS (SELECT FROM api_keys k WHERE k.budget_id = d.budget_id AND ${notRevokedSql("k", new Date())})`;
  for (const destination of await db().keyDestination.findMany({
    where: { id: { in: orphaned.map(({ id }) => id) } },
  })) {
    await warn(destination, "is paused", PAUSE_EXPLANATIONS.owner_left);
  }
}
