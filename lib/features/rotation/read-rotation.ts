import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, type Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { notFound } from "@/lib/base/errors/app-error";
import { nameOf } from "@/lib/features/destinations/kinds";
import { destinationsOf, inLine, type Line } from "@/lib/features/destinations/load-destinations";
import { keyStatus } from "@/lib/features/keys/key-status";
import { loadKey } from "@/lib/features/keys/load-key";
import { callerSchema, SHORTEST_SILENCE_MS, silenceToWaitFor, toCallerView } from "./judge-callers";
import { hasEnded, loadLine, successorsOf } from "./key-line";
import { readCallers, readLongestPause } from "./read-callers";

const time = z.iso.datetime();

export const rotationSchema = z
  .object({
    old_key_id: z.string(),
    new_key_id: z.string().nullable().describe("Null when the new key has been revoked or has expired."),
    automatic: z.boolean().describe("We revoke the old key ourselves, once its callers have moved."),
    grace_ends_at: time.nullable().describe("The old key is revoked then, even if there is no new key."),
    new_key_in_use: z.boolean(),
    new_key_delivered: z.boolean().describe("A destination holds a new key, or may."),
    waiting_destinations: z.array(z.string()).describe("Those that still hold the old key."),
    old_key_activity: z
      .enum(["busy", "paused", "quiet"])
      .describe("`paused` is silent, but not yet for longer than it or one of its callers usually is."),
    old_key_last_called_at: time.nullable(),
    old_key_quiet_at: time
      .nullable()
      .describe("When it will count as quiet if nothing calls it. Null once it does."),
    callers: z.array(callerSchema).describe("The old key's callers, by address and user agent."),
    callers_incomplete: z.boolean().describe("The old key has had more callers than are listed."),
  })
  .meta({ id: "Rotation" });
export type RotationView = z.output<typeof rotationSchema>;

/** Whether any of these keys has been written to a destination, or may have been, so that programs may depend on it. */
export async function mayBeAtDestination(tx: Tx, line: Line, keys: ApiKey[]): Promise<boolean> {
  const ids = { in: keys.map(({ id }) => id) };
  const written = { keyId: ids, OR: [{ deliveredAt: { not: null } }, { mayHaveLandedAt: { not: null } }] };
  return (
    (await tx.keyDestination.count({
      where: { ...inLine(line), OR: [{ heldKeyId: ids }, { deliveries: { some: written } }] },
    })) > 0
  );
}

async function lastUseOf(tx: Tx, { id: keyId }: ApiKey): Promise<number> {
  const { _max: latest } = await tx.keyScopeUse.aggregate({ where: { keyId }, _max: { lastUsedAt: true } });
  return Number(latest.lastUsedAt);
}

/** How far the rotation away from `old` has come. Null if the key has ended, or has neither a successor nor a deadline. */
export async function describeRotation(tx: Tx, old: ApiKey): Promise<RotationView | null> {
  if (hasEnded(old)) return null;
  const line = await loadLine(tx, old);
  const successors = successorsOf(line, old.id);
  const living = successors.filter((key) => !hasEnded(key));
  const newKey = living.at(-1);
  if (!newKey && !old.graceEndsAt) return null;

  const replacedAt = successors.findLast(({ replacesId }) => replacesId === old.id)?.createdAt ?? new Date();
  const { callers, isIncomplete } = await readCallers(tx, line, old, replacedAt);
  const lastCall = Math.max(
    await lastUseOf(tx, old),
    ...callers.map((caller) => Date.parse(caller.last_used_old_key_at)),
  );
  const quietAt = Math.max(
    lastCall && lastCall + silenceToWaitFor(await readLongestPause(tx, line, old)),
    ...callers.map(({ mayReturnUntil }) => mayReturnUntil),
  );
  const now = Date.now();
  return {
    old_key_id: old.id,
    new_key_id: newKey?.id ?? null,
    automatic: (await tx.automaticRotation.count({ where: { keyId: old.id, endedAt: null } })) > 0,
    grace_ends_at: old.graceEndsAt?.toISOString() ?? null,
    new_key_in_use:
      newKey !== undefined && keyStatus(newKey) === "active" && (await lastUseOf(tx, newKey)) > 0,
    new_key_delivered: await mayBeAtDestination(
      tx,
      old,
      living.filter((key) => !key.disabledAt),
    ),
    waiting_destinations: (await destinationsOf(tx, old))
      .filter(({ heldKeyId }) => heldKeyId === old.id)
      .map(nameOf),
    old_key_activity: quietAt <= now ? "quiet" : now - lastCall < SHORTEST_SILENCE_MS ? "busy" : "paused",
    old_key_last_called_at: lastCall ? new Date(lastCall).toISOString() : null,
    old_key_quiet_at: quietAt > now ? new Date(quietAt).toISOString() : null,
    callers: callers.map(toCallerView),
    callers_incomplete: isIncomplete,
  };
}

/** `id` is the old key's. */
export async function getRotation(actor: Actor, id: string): Promise<RotationView> {
  authorize(actor, "keys.read");
  const rotation = await describeRotation(db(), await loadKey(db(), actor, id));
  if (!rotation) throw notFound("rotation under way for this key");
  return rotation;
}

/** The unfinished rotations away from this key and towards it, newest first. */
export async function listRotations(actor: Actor, id: string): Promise<RotationView[]> {
  authorize(actor, "keys.read");
  const key = await loadKey(db(), actor, id);
  const line = await loadLine(db(), key);
  const leadsHere = (old: ApiKey): boolean =>
    old.id === key.id || successorsOf(line, old.id).some((successor) => successor.id === key.id);
  // Someone who rotates again and again without revoking anything is shown the latest few.
  const olds = line
    .filter((old) => !hasEnded(old))
    .slice(-4)
    .filter(leadsHere)
    .reverse();
  const rotations = await Promise.all(olds.map((old) => describeRotation(db(), old)));
  return rotations.filter((rotation) => rotation !== null);
}
