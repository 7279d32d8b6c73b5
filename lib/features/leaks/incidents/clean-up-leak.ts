import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { inOneTransaction, type Tx } from "@/lib/base/db/client";
import type { Leak } from "@/lib/base/db/generated/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { setKeysDisabled } from "@/lib/features/keys/disable-keys";
import { stopFamily, type StoppedFamily } from "@/lib/features/workspaces/key-family";
import { readId } from "@/lib/features/workspaces/read-id";
import { teamTransaction } from "@/lib/features/workspaces/team-transaction";
import { planContainment, type ContainmentPlan } from "./contain-leak";
import { familyOfLeak, restorableKeys } from "./containment-view";
import { CHANGE_UNDONE, readLeakChanges } from "./leak-changes";
import { UNDO_STEPS } from "./undo-steps";

async function cleanUp<Result>(
  actor: Actor,
  leakId: string,
  work: (tx: Tx, plan: ContainmentPlan, leak: Leak) => Promise<Result>,
): Promise<Result> {
  authorize(actor, "leaks.manage");
  const where = { id: readId(leakId, "leak"), workspaceId: actor.workspaceId };
  return inOneTransaction(() =>
    teamTransaction(actor, "leaks.manage", async (tx) => {
      const leak = await tx.leak.findFirst({ where });
      if (!leak) throw notFound("leak");
      return work(tx, await planContainment(tx, leak), leak);
    }),
  );
}

/** Disables every key that came from the leaked key, whenever and wherever it was made. */
export function disableFamilyOfLeak(actor: Actor, leakId: string): Promise<StoppedFamily> {
  return cleanUp(actor, leakId, async (tx, plan) => stopFamily(tx, actor, await familyOfLeak(tx, plan)));
}

/** For when the new address was the owners' own. Admin keys stay disabled, to be enabled one by one. */
export function enableKeysFromNewAddresses(actor: Actor, leakId: string): Promise<{ enabled_keys: number }> {
  return cleanUp(actor, leakId, async (tx, plan) => {
    const ids = restorableKeys(plan).map(({ id }) => id);
    return { enabled_keys: (await setKeysDisabled(tx, actor, ids, false)).length };
  });
}

/** Undoes one of the changes listed on the leak. Repeating it changes nothing. */
export function undoLeakChange(actor: Actor, leakId: string, entryId: string): Promise<void> {
  return cleanUp(actor, leakId, async (tx, plan, leak) => {
    const [change] = (await readLeakChanges(tx, leak, plan, readId(entryId, "change"))).changes;
    if (!change) throw notFound("change");
    if (change.undone) return;
    const step = change.undo && UNDO_STEPS[change.action];
    if (!step) throw new AppError("conflict", "This change can no longer be undone.");
    await step.run(actor, change);
    await recordAudit(tx, actor, {
      action: CHANGE_UNDONE,
      targetId: leak.id,
      targetName: change.target_name ?? undefined,
      mode: "live",
      after: { entry_id: change.id, change: change.action },
    });
  });
}
