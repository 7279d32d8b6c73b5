import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { lockDestinations } from "@/lib/features/destinations/load-destinations";
import { cancelDeliveries } from "@/lib/features/destinations/queue-delivery";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { keyStatus, revokedAt } from "@/lib/features/keys/key-status";
import {
  ROTATION_CANCELLED_REASON,
  toKeyView,
  type KeyRow,
  type KeyView,
} from "@/lib/features/keys/key-view";
import { loadKey, lockKey } from "@/lib/features/keys/load-key";
import { recordKeyChange } from "@/lib/features/keys/record-key-change";
import { markRevoked } from "@/lib/features/keys/revoke-key";
import { hasEnded, loadLine, successorsOf } from "./key-line";
import { mayBeAtDestination } from "./read-rotation";

export const cancelRotationSchema = z.strictObject({
  revoke_delivered_key: z
    .boolean()
    .optional()
    .describe(
      "Revoke the new key even if a destination holds it. Put the old secret back there first: we cannot.",
    ),
});
export type CancelRotationInput = z.input<typeof cancelRotationSchema>;

function requireCancellable(actor: Actor, old: KeyRow): void {
  if (hasEnded(old)) {
    throw new AppError(
      "conflict",
      `The old key is ${keyStatus(old)}, so its rotation can no longer be cancelled.`,
    );
  }
  if (actor.kind === "key" && actor.keyId === old.id && old.graceEndsAt) {
    throw new AppError(
      "forbidden",
      "A key cannot lift its own deadline. Use the dashboard or another admin key.",
    );
  }
}

/**
 * Keeps the old key `id`, with no deadline, and revokes the new one. A new key that a destination holds is left working,
 * because we do not have the old secret to write back. Returns the old key.
 */
export async function cancelRotation(
  actor: Actor,
  id: string,
  input: CancelRotationInput = {},
): Promise<KeyView> {
  authorize(actor, "keys.rotate");
  authorize(actor, "keys.revoke");
  const { revoke_delivered_key: revokeAnyway } = parseInput(cancelRotationSchema, input);

  return transaction(async (tx) => {
    // A leak's containment and a bulk change lock the same keys, in any order.
    await lockAuthority(tx, actor.workspaceId);
    const old = await lockKey(tx, actor, id);
    requireCancellable(actor, old);
    const newKeys: KeyRow[] = [];
    // The line is read again after each lock, since a key may have been rotated while we waited for it.
    for (;;) {
      const next = successorsOf(await loadLine(tx, old), old.id).find(
        (key) => !revokedAt(key) && !newKeys.some((locked) => locked.id === key.id),
      );
      if (!next) break;
      newKeys.push(await lockKey(tx, actor, next.id));
    }
    if (newKeys.length === 0 && !old.graceEndsAt) {
      throw new AppError(
        "conflict",
        "This key is not being rotated. To cancel a rotation, give the old key's id.",
      );
    }

    await lockDestinations(tx, old);
    const living = newKeys.filter((key) => !revokedAt(key));

    await cancelDeliveries(tx, old, { keyId: { in: living.map((key) => key.id) } });
    const kept: string[] = [];
    for (const key of living) {
      if (!revokeAnyway && !key.disabledAt && (await mayBeAtDestination(tx, old, [key]))) kept.push(key.id);
      else await markRevoked(tx, actor, key, ROTATION_CANCELLED_REASON);
    }
    if (revokeAnyway) {
      const held = { workspaceId: old.workspaceId, heldKeyId: { in: living.map((key) => key.id) } };
      await tx.keyDestination.updateMany({ where: held, data: { heldKeyId: old.id } });
    }
    await tx.apiKey.updateMany({ where: { id: old.id }, data: { graceEndsAt: null } });
    await tx.automaticRotation.updateMany({
      where: { keyId: old.id, endedAt: null },
      data: { endedAt: new Date() },
    });

    const view = toKeyView(await loadKey(tx, actor, old.id));
    await recordKeyChange(tx, actor, view, {
      action: "key.rotation_cancelled",
      before: { grace_ends_at: old.graceEndsAt?.toISOString() ?? null },
      after: {
        grace_ends_at: null,
        ...(kept.length > 0 && { delivered_keys_kept: kept }),
      },
    });
    return view;
  });
}
