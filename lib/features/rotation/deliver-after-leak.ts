import type { Actor } from "@/lib/base/access/actor";
import type { Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { recordAudit } from "@/lib/features/audit/record-audit";
import {
  destinationsOf,
  hasOpenDestination,
  inLine,
  lockDestinations,
} from "@/lib/features/destinations/load-destinations";
import { cancelDeliveries, queueDeliveries, retryNow } from "@/lib/features/destinations/queue-delivery";
import { createReplacement } from "@/lib/features/keys/create-replacement";
import { mintSecret } from "@/lib/features/keys/insert-key";
import { keyStatus } from "@/lib/features/keys/key-status";
import { toKeyView, type KeyRow } from "@/lib/features/keys/key-view";
import { lockKey } from "@/lib/features/keys/load-key";
import { recordKeyChange } from "@/lib/features/keys/record-key-change";
import { currentKey, loadLine } from "./key-line";

const REPUBLISHED_WITHIN_MS = 7 * DAY_MS;

/** A second leak so soon means that something which reads a destination publishes it, and would publish the next key too. */
async function wasRepublished(tx: Tx, { id: keyId, workspaceId }: ApiKey, foundAt: Date): Promise<boolean> {
  const since = { gte: new Date(foundAt.getTime() - REPUBLISHED_WITHIN_MS) };
  // A key that a rotation had already delivered can become a leak's replacement afterwards.
  const replacesLeak = (await tx.leak.count({ where: { workspaceId, replacementKeyId: keyId } })) > 0;
  const where = {
    keyId,
    ...(!replacesLeak && { reason: "leak" }),
    OR: [{ deliveredAt: since }, { mayHaveLandedAt: since }],
  };
  return (await tx.secretDelivery.count({ where })) > 0;
}

async function pauseDeliveries(tx: Tx, actor: Actor, leaked: ApiKey): Promise<void> {
  await tx.keyDestination.updateMany({
    where: { ...inLine(leaked), pausedAt: null },
    data: { pausedAt: new Date() },
  });
  await cancelDeliveries(tx, leaked);
  await recordAudit(tx, actor, {
    action: "key.deliveries_paused",
    targetId: leaked.id,
    targetName: leaked.name,
    mode: leaked.mode,
    after: { reason: "It leaked within a week of being delivered as a replacement" },
  });
}

/** Whether a destination holds the leaked key and has no newer secret on its way. Those that have one are hurried. */
async function isStranded(tx: Tx, leaked: ApiKey): Promise<boolean> {
  let stranded = false;
  for (const { id, heldKeyId, pausedAt } of await destinationsOf(tx, leaked)) {
    if (heldKeyId !== leaked.id || pausedAt) continue;
    const where = { destinationId: id, status: "pending" };
    // From now on a failure is an outage, and is reported as one.
    const { count } = await tx.secretDelivery.updateMany({ where, data: { reason: "leak" } });
    if (count > 0) await retryNow(tx, id);
    else stranded = true;
  }
  return stranded;
}

async function mintAndQueue(tx: Tx, actor: Actor, waiting: Pick<KeyRow, "id" | "mode">): Promise<string> {
  const { key, secret } = await mintSecret(tx, actor, waiting);
  const after = { status: keyStatus(key) };
  await recordKeyChange(tx, actor, toKeyView(key), {
    action: "key.claimed",
    before: { status: "unclaimed" },
    after,
  });
  await queueDeliveries(tx, key, secret, "leak");
  return key.id;
}

/**
 * The last step of revoking a leaked key, in the same transaction: its destinations get a key that works. Returns the id
 * of the key that takes over, which is `replacementId` unless that key's secret is needed and is no longer known.
 */
export async function deliverAfterLeak(
  tx: Tx,
  actor: Actor,
  leaked: ApiKey,
  replacementId: string,
  foundAt: Date,
): Promise<string> {
  if ((await destinationsOf(tx, leaked)).length === 0) return replacementId;
  const replacement = await lockKey(tx, actor, replacementId);
  await lockDestinations(tx, leaked);
  await cancelDeliveries(tx, leaked, { keyId: leaked.id });
  if (await wasRepublished(tx, leaked, foundAt)) await pauseDeliveries(tx, actor, leaked);
  if (replacement.disabledAt || !(await hasOpenDestination(tx, leaked))) return replacementId;

  if (!replacement.tokenDigest) return mintAndQueue(tx, actor, replacement);
  if (!(await isStranded(tx, leaked))) return replacementId;
  return mintAndQueue(tx, actor, await createReplacement(tx, actor, replacement));
}

/**
 * Someone with a leaked admin key may have rotated other keys. Containment has just disabled the keys that they got,
 * and a destination that was sent one needs a working key, made from the last key that they did not touch.
 */
export async function replaceDistrustedKeys(
  tx: Tx,
  actor: Actor,
  leaked: ApiKey,
  distrusted: string[],
): Promise<void> {
  const lines = await tx.keyDestination.findMany({
    where: {
      workspaceId: leaked.workspaceId,
      budgetId: { not: leaked.budgetId },
      // A delivery that is still under way may land yet, and the old key may have been given no time at all.
      OR: [{ heldKeyId: { in: distrusted } }, { deliveries: { some: { keyId: { in: distrusted } } } }],
    },
    select: { workspaceId: true, budgetId: true },
    distinct: "budgetId",
  });
  for (const line of lines) {
    const keys = await loadLine(tx, line);
    const [current, trusted] = [currentKey(keys), keys.findLast(({ id }) => !distrusted.includes(id))];
    if (!current?.disabledAt || !distrusted.includes(current.id) || !trusted || trusted.disabledAt) continue;
    if ((trusted.expiresAt && trusted.expiresAt <= new Date()) || !(await hasOpenDestination(tx, line)))
      continue;
    await mintAndQueue(tx, actor, await createReplacement(tx, actor, await lockKey(tx, actor, trusted.id)));
  }
}
