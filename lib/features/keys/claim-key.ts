import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { mintSecret } from "./insert-key";
import { keyStatus } from "./key-status";
import { toKeyView, type KeyWithSecret } from "./key-view";
import { lockKey } from "./load-key";
import { recordKeyChange } from "./record-key-change";

/** Mints the secret of an `unclaimed` replacement. Until now no secret existed, so none could leak. */
export async function claimKey(actor: Actor, id: string): Promise<KeyWithSecret> {
  authorize(actor, "keys.claim");
  return transaction(async (tx) => {
    const waiting = await lockKey(tx, actor, id);
    if (waiting.tokenDigest) {
      throw new AppError("conflict", "This key's secret was already shown. Rotate the key for a new one.");
    }
    const status = keyStatus(waiting);
    if (status !== "unclaimed")
      throw new AppError("conflict", `This key is ${status}, so it cannot be claimed.`);

    const { key, secret } = await mintSecret(tx, actor, waiting);
    const view = toKeyView(key);
    await recordKeyChange(tx, actor, view, {
      action: "key.claimed",
      before: { status },
      after: { status: view.status },
    });
    return { ...view, secret };
  });
}
