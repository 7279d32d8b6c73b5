import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { inOneTransaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import type { KeyView } from "@/lib/features/keys/key-view";
import { lockKey } from "@/lib/features/keys/load-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { getKeyHealth } from "./read-key-health";

const remedySchema = z.strictObject({
  action: z.enum(["drop_scopes", "set_allowlist"]),
  values: z.array(z.string().max(64)).max(20),
});
export type RemedyInput = z.input<typeof remedySchema>;

/** Narrows a key as its finding says, but only while that is still exactly what the person was shown. */
export async function applyRemedy(actor: Actor, keyId: string, input: RemedyInput): Promise<KeyView> {
  authorize(actor, "keys.update_own");
  const shown = parseInput(remedySchema, input);
  return inOneTransaction(async (tx) => {
    await lockKey(tx, actor, keyId);
    const remedy = (await getKeyHealth(actor, keyId)).find(
      (finding) => finding.remedy.action === shown.action,
    )?.remedy;
    if (!remedy || !("values" in remedy) || !isDeepStrictEqual(remedy.values, shown.values)) {
      throw new AppError(
        "conflict",
        "This key or its usage has changed since the page loaded, so nothing was done. Reload the page and try again.",
      );
    }
    return updateKey(
      actor,
      keyId,
      remedy.action === "drop_scopes" ? { scopes: remedy.kept } : { ip_allowlist: remedy.values },
    );
  });
}
