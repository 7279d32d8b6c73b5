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

/** The hour begins within a quarter-hour of usage, which counts for its share. */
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

/** A page shows a run of spaces as one, so that is all someone can be asked to type. */
function asTyped(name: string): string {
  return name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
}

async function revokeEveryKey(tx: Tx, workspaceId: string): Promise<number> {
  const where = { workspaceId, ...notRevoked() };
  let revoked = 0;
  // A rotation that was under way commits its new key while a pass waits for the old one, which may then need nothing.
  while ((await tx.apiKey.count({ where })) > 0) {
    const data = { revokedAt: new Date(), revokedReason: REVOKED_REASON };
    revoked += (await tx.apiKey.updateMany({ where, data })).count;
  }
  return revoked;
}

/**
 * Revokes every key, removes every member and ends billing. The row stays, for the ledger and the audit log, and so
 * does the wallet's claim to free credits, until `takeFreeAllowance` moves it with its running month.
 */
export async function deleteWorkspace(actor: Actor, input: unknown): Promise<void> {
  authorize(actor, "workspace.delete");
  const { confirm_name: typed } = parseInput(deleteInput, input);
  const { workspaceId } = actor;
  await teamTransaction(actor, "workspace.delete", async (tx) => {
    // First, because it waits for keys being created and stops any more.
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
