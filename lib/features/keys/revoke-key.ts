import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction, type Tx } from "@/lib/base/db/client";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { keyStatus, revokedAt } from "./key-status";
import { toKeyView, type KeyRow, type KeyView } from "./key-view";
import { lockKey } from "./load-key";
import { recordKeyChange } from "./record-key-change";

export const DEFAULT_REASON = "No reason given";

export const revokeKeySchema = z.strictObject({
  reason: lineOfText(200).optional().describe("Shown to whoever calls with the key afterwards."),
});
export type RevokeKeyInput = z.input<typeof revokeKeySchema>;

/** The key is refused from its next request, in every process. Repeating it changes nothing. */
export async function revokeKey(actor: Actor, id: string, input: RevokeKeyInput = {}): Promise<KeyView> {
  authorize(actor, "keys.revoke");
  const { reason = DEFAULT_REASON } = parseInput(revokeKeySchema, input);
  return transaction(async (tx) => {
    const key = await lockKey(tx, actor, id);
    return revokedAt(key) ? toKeyView(key) : markRevoked(tx, actor, key, reason);
  });
}

/** Revokes a key that the caller has locked and found not yet revoked, with its audit entry. */
export async function markRevoked(
  tx: Tx,
  actor: Actor,
  key: KeyRow,
  reason: string,
  at = new Date(),
): Promise<KeyView> {
  const revocation = { revokedAt: at, revokedReason: reason };
  await tx.apiKey.updateMany({ where: { id: key.id, workspaceId: actor.workspaceId }, data: revocation });
  const view = toKeyView({ ...key, ...revocation });
  await recordKeyChange(tx, actor, view, {
    action: "key.revoked",
    before: { status: keyStatus({ ...key, graceEndsAt: null }) },
    after: { status: view.status, reason },
  });
  return view;
}
