import { systemActor } from "@/lib/base/access/actor";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { ApiKey, AutomaticRotation } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { findSuccessor } from "@/lib/features/keys/create-replacement";
import { revokedAt } from "@/lib/features/keys/key-status";
import { lockKey } from "@/lib/features/keys/load-key";
import { markRevoked } from "@/lib/features/keys/revoke-key";
import { forEachAlone, type Tally } from "./for-each-alone";
import { describeRotation, type RotationView } from "./read-rotation";
import { inUtc, tellOfRotation, unmovedCallers } from "./tell-of-rotation";

/** Programs get a day to read their secret again before we say that they have not. */
const TELL_OF_CALLERS_AFTER_MS = DAY_MS;
const REMINDER_MS = 7 * DAY_MS;

/** Why the old key cannot be revoked yet, or null if it can. */
function whyWait(rotation: RotationView): string | null {
  const { waiting_destinations: waiting, old_key_quiet_at: quietAt } = rotation;
  if (waiting.length > 0) return `The new key has not reached ${waiting.join("; ")}.`;
  if (isStillCalled(rotation))
    return "Some callers still send the old key. Restart or redeploy them, so that they read their secret again.";
  if (!rotation.new_key_in_use) return "Nothing is using the new key yet.";
  return (
    quietAt &&
    `The old key is silent, but has come back after longer pauses, or has a caller that has not moved. We will revoke it on ${inUtc(quietAt)} if nothing calls it.`
  );
}

function isStillCalled({ old_key_activity: activity, callers }: RotationView): boolean {
  return activity === "busy" || callers.some(({ status }) => status === "still_calling");
}

async function tellIfStalled(
  tx: Tx,
  old: ApiKey,
  rotation: RotationView,
  startedAt: Date,
  why: string,
): Promise<void> {
  const week = Math.floor((Date.now() - startedAt.getTime() - TELL_OF_CALLERS_AFTER_MS) / REMINDER_MS);
  // Waiting out a weekly job is no news. A delivery that fails has a notice of its own.
  if (week < (isStillCalled(rotation) ? 0 : 1)) return;
  const fate = old.expiresAt ? `keeps working until it expires on ${inUtc(old.expiresAt)}` : "keeps working";
  await tellOfRotation(tx, old, rotation.new_key_id, {
    type: "rotation.stalled",
    severity: "warning",
    title: `The rotation of “${old.name}” has not finished`,
    body: `${why}\n\nThe old key ${fate}. You can also revoke it yourself, or cancel the rotation.`,
    facts: unmovedCallers(rotation.callers),
    dedupeKey: `rotation of ${old.id} from ${startedAt.toISOString()} stalled in week ${week}`,
  });
}

async function finishIfSafe(tx: Tx, { keyId, workspaceId }: AutomaticRotation): Promise<boolean> {
  const actor = systemActor(workspaceId, "rotation schedule");
  // A leak's containment and a bulk change lock the same two keys, in any order.
  await lockAuthority(tx, workspaceId);
  const old = await lockKey(tx, actor, keyId);
  const running = await tx.automaticRotation.findFirst({ where: { keyId, endedAt: null } });
  if (!running) return false;
  const end = (): Promise<unknown> =>
    tx.automaticRotation.update({ where: { keyId }, data: { endedAt: new Date() } });

  const newKeyId = await findSuccessor(tx, old);
  if (!newKeyId || revokedAt(old)) {
    await end();
    return false;
  }
  // So that nobody revokes the new key while we revoke the old one.
  if (revokedAt(await lockKey(tx, actor, newKeyId))) return false;
  // There is none to describe if the old key has expired. Revoking it then cuts nobody off.
  const rotation = await describeRotation(tx, old);
  const why = rotation && whyWait(rotation);
  if (rotation && why) {
    await tellIfStalled(tx, old, rotation, running.startedAt, why);
    return false;
  }

  await markRevoked(tx, actor, old, `Rotated to ${newKeyId}`);
  await end();
  await tellOfRotation(tx, old, newKeyId, {
    type: "rotation.finished",
    severity: "info",
    title: `The rotation of “${old.name}” has finished`,
    body: rotation
      ? "The new key is in use, and the old key had been quiet for longer than its usual pauses, so we revoked it."
      : "The old key expired before we saw all of its callers move, and we have now revoked it.",
  });
  return true;
}

/** Revokes the old key of each automatic rotation whose callers have moved, and tells the owners of those that are stuck. */
export async function finishRotations(): Promise<Tally> {
  const running = await db().automaticRotation.findMany({
    where: { endedAt: null },
    orderBy: { startedAt: "asc" },
  });
  return forEachAlone(running, (rotation) => transaction((tx) => finishIfSafe(tx, rotation)));
}
