import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction } from "@/lib/base/db/client";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { instant } from "@/lib/base/input/instant";
import { parseInput } from "@/lib/base/input/parse-input";
import { holdOwnDeadline } from "./binding-limits";
import { createReplacement, findSuccessor } from "./create-replacement";
import { mintSecret } from "./insert-key";
import { requireFutureExpiry } from "./key-fields";
import { MAX_KEYS_WHILE_ROTATING, requireRoomForKey } from "./key-room";
import { keyStatus } from "./key-status";
import { toKeyView, type KeyRow, type KeyWithSecret } from "./key-view";
import { loadKey, lockKey } from "./load-key";
import { recordKeyChange } from "./record-key-change";

const MAX_GRACE_SECONDS = 365 * 24 * 60 * 60;

export const rotateKeySchema = z.strictObject({
  grace_seconds: z
    .int()
    .min(0)
    .max(MAX_GRACE_SECONDS, "A grace period lasts at most 365 days.")
    .nullish()
    .describe("The old key is revoked after this long. Without it, the old key lives until revoked."),
  expires_at: instant.nullish().describe("The new key's expiry: by default the old key's; null for none."),
});
export type RotateKeyInput = z.input<typeof rotateKeySchema>;

/** Knows nothing of destinations. The API and the dashboard call `rotateAndDeliver`, which adds them. */
export async function rotateKey(
  actor: Actor,
  id: string,
  input: RotateKeyInput = {},
): Promise<KeyWithSecret> {
  authorize(actor, "keys.rotate");
  const { grace_seconds: graceSeconds, expires_at: expiresAt } = parseInput(rotateKeySchema, input);
  requireFutureExpiry(expiresAt);

  return transaction(async (tx) => {
    const old = await lockKey(tx, actor, id);
    requireRotatable(old, expiresAt, await findSuccessor(tx, old));
    await requireRoomForKey(tx, actor.workspaceId, old.mode, MAX_KEYS_WHILE_ROTATING);
    const { key, secret } = await mintSecret(tx, actor, await createReplacement(tx, actor, old, expiresAt));
    const graceEndsAt = holdOwnDeadline(actor, old, graceEnd(old, graceSeconds));
    await tx.apiKey.updateMany({ where: { id: old.id }, data: { graceEndsAt } });
    await recordKeyChange(tx, actor, toKeyView(await loadKey(tx, actor, old.id)), {
      action: "key.rotated",
      after: { replaced_by: key.id, grace_ends_at: graceEndsAt?.toISOString() ?? null },
    });
    return { ...toKeyView(key), secret };
  });
}

function requireRotatable(old: KeyRow, newExpiry: Date | null | undefined, successor: string | null): void {
  const status = keyStatus(old);
  if (status === "revoked") throw new AppError("conflict", "This key is revoked. Create a new key instead.");
  if (status === "unclaimed") throw new AppError("conflict", "This key has no secret yet. Claim it instead.");
  if (successor) {
    const message = `This key was already replaced by ${successor}. Rotate that key, or revoke it first.`;
    throw new AppError("conflict", message, { replaced_by: successor });
  }
  if (status === "expired" && newExpiry === undefined) {
    throw invalidFields({
      expires_at: "The old key has expired. Give the new key's expiry, or null for none.",
    });
  }
}

/** A grace period never outlasts the key's own expiry: the key then simply expires. */
function graceEnd(old: KeyRow, graceSeconds: number | null | undefined): Date | null {
  if (graceSeconds === undefined || graceSeconds === null) return null;
  const end = new Date(Date.now() + graceSeconds * 1000);
  return old.expiresAt && old.expiresAt <= end ? null : end;
}
