import { setTimeout as sleep } from "node:timers/promises";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { applySnapshot } from "./apply-snapshot";
import { correctStripe } from "./correct-stripe";
import { readSnapshot, type Depth } from "./read-snapshot";

/** After this long another sync may take the turn, as it must when a process died holding it. */
const TURN_SECONDS = 60;
const MAX_WAIT_MS = 20_000;
const POLL_MS = 50;

function busy(): AppError {
  return new AppError("unavailable", "Billing is still being brought up to date. Try again in a minute.");
}

/** A turn is a row and not a lock, so that no database connection waits on Stripe. */
async function takeTurn(workspaceId: string): Promise<number | undefined> {
  const [taken] = await db().$queryRaw<{ turn: number }[]>`
    UPDATE billing_accounts
    SET syncs_started = syncs_started + 1, syncing_until = now() + make_interval(secs => ${TURN_SECONDS}::int)
    WHERE workspace_id = ${workspaceId} AND (syncing_until IS NULL OR syncing_until < now())
    RETURNING syncs_started AS turn`;
  return taken?.turn;
}

/** Throws, and so undoes the transaction, if a later sync has begun: an older picture never replaces a newer one. */
async function finishTurn(tx: Tx, workspaceId: string, turn: number, depth: Depth): Promise<void> {
  const { count } = await tx.billingAccount.updateMany({
    where: { workspaceId, syncsStarted: turn },
    data: {
      syncingUntil: null,
      lastSync: turn,
      ...(depth === "full" && { lastFullSync: turn, fullySyncedAt: new Date() }),
    },
  });
  if (count === 0) throw busy();
}

async function syncInTurn(
  workspaceId: string,
  customerId: string,
  turn: number,
  depth: Depth,
): Promise<void> {
  try {
    const found = await readSnapshot(workspaceId, customerId, depth);
    const corrected = await correctStripe(workspaceId, found);
    const snapshot = corrected ? await readSnapshot(workspaceId, customerId, depth) : found;
    await transaction(async (tx) => {
      await applySnapshot(tx, workspaceId, snapshot);
      await finishTurn(tx, workspaceId, turn, depth);
    });
  } catch (error) {
    await db().billingAccount.updateMany({
      where: { workspaceId, syncsStarted: turn },
      data: { syncingUntil: null },
    });
    throw error;
  }
}

/**
 * Makes the workspace agree with what Stripe held at the time of the call, or later. Syncs of one customer take turns
 * across processes, and callers that wait together share the next one.
 */
export async function syncCustomer(workspaceId: string, depth: Depth): Promise<void> {
  const before = await db().billingAccount.findUnique({ where: { workspaceId } });
  if (!before?.customerId) return;
  const giveUpAt = performance.now() + MAX_WAIT_MS;
  while (performance.now() < giveUpAt) {
    const turn = await takeTurn(workspaceId);
    if (turn !== undefined) return syncInTurn(workspaceId, before.customerId, turn, depth);
    await sleep(POLL_MS);
    const { lastSync, lastFullSync } = await db().billingAccount.findUniqueOrThrow({
      where: { workspaceId },
    });
    if ((depth === "full" ? lastFullSync : lastSync) > before.syncsStarted) return;
  }
  throw busy();
}
