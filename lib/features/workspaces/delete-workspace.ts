import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { cancelBillingOnDeletion } from "@/lib/features/billing/cancel-on-deletion";
import { db, type Tx } from "@/lib/base/db/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { MINUTE_MS } from "@/lib/base/time/durations";
import { eraseDestinations } from "@/lib/features/destinations/manage-destination";
import { notRevoked, withStatus } from "@/lib/features/keys/key-status";
import { readWallet } from "@/lib/features/ledger/wallet";
import { floorToQuarter, QUARTER_MS } from "@/lib/features/usage/storage/layout";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import { mailDeletionNotice } from "./team-messages";
import { teamTransaction } from "./team-transaction";

const REVOKED_REASON = "The workspace was deleted";

const deleteInput = z.strictObject({ confirm_name: z.string().max(200) });

export interface DeletionImpact {
  active_keys: number;
  requests_last_hour: number;
  members: number;
  balance: number;
}

/**
 * Usage is stored in 15-minute buckets, and an hour ago usually falls inside one. That oldest bucket counts in
 * proportion to how much of it lies within the hour, which is why this is an estimate.
 */
async function estimateRequestsInLastHour(workspaceId: string): Promise<number> {
  const since = Date.now() - 60 * MINUTE_MS;
  const first = floorToQuarter(since);
  const second = first + QUARTER_MS;
  const slots = await sumUsage({
    workspaceId,
    mode: "live",
    edges: [first, second, second + 4 * QUARTER_MS],
  });
  const share = (second - since) / QUARTER_MS;
  return Math.round(slots.reduce((sum, { slot, requests }) => sum + requests * (slot === 0 ? share : 1), 0));
}

/** What deleting the workspace would break. */
export async function previewDeletion(actor: Actor): Promise<DeletionImpact> {
  authorize(actor, "workspace.delete");
  const { workspaceId } = actor;
  const [keys, requests, members, { balance }] = await Promise.all([
    db().apiKey.count({ where: { workspaceId, ...withStatus("active") } }),
    estimateRequestsInLastHour(workspaceId),
    db().membership.count({ where: { workspaceId } }),
    readWallet(db(), workspaceId),
  ]);
  return { active_keys: keys, requests_last_hour: requests, members, balance };
}

/**
 * Normalizes a name before the typed one is compared with the real one. Letter case and repeated spaces are ignored:
 * a browser shows "Acme  Inc" as "Acme Inc", so nobody could know to type two spaces.
 */
function asTyped(name: string): string {
  return name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
}

async function revokeEveryKey(tx: Tx, workspaceId: string): Promise<number> {
  const where = { workspaceId, ...notRevoked() };
  let revoked = 0;
  // One UPDATE is not enough. If a key is being rotated, the UPDATE waits for that rotation to commit but does not see
  // the key it created. So count again after each pass, until no unrevoked key is left.
  while ((await tx.apiKey.count({ where })) > 0) {
    const data = { revokedAt: new Date(), revokedReason: REVOKED_REASON };
    revoked += (await tx.apiKey.updateMany({ where, data })).count;
  }
  return revoked;
}

/**
 * Revokes every key, removes every member and ends billing. The workspace's row is only marked as deleted, because the
 * ledger and the audit log refer to it.
 *
 * If this was the workspace that gets its founder's free monthly credits, its wallet still says so. That is how
 * `takeFreeAllowance` knows to make their next workspace wait for the month to end, instead of granting them again.
 */
export async function deleteWorkspace(actor: Actor, input: unknown): Promise<void> {
  authorize(actor, "workspace.delete");
  const { confirm_name: typed } = parseInput(deleteInput, input);
  const { workspaceId } = actor;
  await teamTransaction(actor, "workspace.delete", async (tx) => {
    // This comes before revoking. Creating a key locks the workspace's row too, so this update waits for keys that
    // are being created right now, and later attempts find the workspace deleted.
    const { name } = await tx.workspace.update({
      where: { id: workspaceId },
      data: { deletedAt: new Date() },
    });
    if (asTyped(typed) !== asTyped(name))
      throw invalidFields({ confirm_name: "This is not the workspace's name." });
    const keysRevoked = await revokeEveryKey(tx, workspaceId);
    const members = await tx.user.findMany({ where: { memberships: { some: { workspaceId } } } });
    await tx.membership.deleteMany({ where: { workspaceId } });
    await tx.invitation.deleteMany({ where: { workspaceId } });
    await eraseDestinations(tx, workspaceId);
    await tx.channel.deleteMany({ where: { workspaceId } });
    await cancelBillingOnDeletion(tx, workspaceId);
    const addresses = members.map(({ email }) => email);
    await recordAudit(tx, actor, {
      action: "workspace.deleted",
      targetId: workspaceId,
      targetName: name,
      before: { name, members: addresses },
      after: { keys_revoked: keysRevoked },
    });
    await mailDeletionNotice(tx, name, addresses);
  });
}
