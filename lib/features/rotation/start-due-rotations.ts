import { systemActor } from "@/lib/base/access/actor";
import { db, inOneTransaction, type Tx } from "@/lib/base/db/client";
import type { ApiKey } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import { nameOf } from "@/lib/features/destinations/kinds";
import {
  destinationsOf,
  hasOpenDestination,
  inLine,
  type Line,
} from "@/lib/features/destinations/load-destinations";
import { isActiveSql } from "@/lib/features/keys/key-status-sql";
import { lockKey } from "@/lib/features/keys/load-key";
import { forEachAlone, type Tally } from "./for-each-alone";
import { currentKey, loadLine } from "./key-line";
import { startAutomaticRotation } from "./rotate-and-deliver";
import { tellOfRotation } from "./tell-of-rotation";
import { AHEAD_OF_EXPIRY_MS, nextRotationAt } from "./when-due";

async function findDueKey(tx: Tx, line: Line): Promise<ApiKey | undefined> {
  const schedule = await tx.rotationSchedule.findFirst({ where: inLine(line) });
  const keys = await loadLine(tx, line);
  const due = schedule && nextRotationAt(schedule, keys);
  return due && due <= new Date() ? currentKey(keys) : undefined;
}

function tellNotStarted(key: ApiKey, why: string): Promise<boolean> {
  return inOneTransaction((tx) =>
    tellOfRotation(tx, key, null, {
      type: "rotation.stalled",
      severity: "warning",
      title: `The scheduled rotation of “${key.name}” could not start`,
      body: `${why}\n\nThe key has not changed. The rotation starts by itself once this is fixed.`,
      dedupeKey: `rotation of ${key.id} not started: ${why}`,
    }),
  );
}

async function startIfDue(line: Line): Promise<boolean> {
  const key = await findDueKey(db(), line);
  if (!key) return false;
  const actor = systemActor(line.workspaceId, "rotation schedule");
  try {
    return await inOneTransaction(async (tx) => {
      // A second worker waits here, and then finds that the key is no longer due.
      const old = await lockKey(tx, actor, key.id);
      if ((await findDueKey(tx, line))?.id !== old.id) return false;
      if (!(await hasOpenDestination(tx, line))) {
        throw new AppError(
          "conflict",
          "All of the key's destinations are paused, so a new secret would have nowhere to go.",
        );
      }
      const newKeyId = await startAutomaticRotation(tx, actor, old, "schedule");
      await tellOfRotation(tx, old, newKeyId, {
        type: "rotation.started",
        severity: "info",
        title: `The key “${old.name}” is being rotated on schedule`,
        body: "We made a new key and are delivering it. Both keys work for now. A running program moves to the new key when it reads its secret again, and we revoke the old key once its callers have moved.",
        facts: (await destinationsOf(tx, line))
          .filter(({ pausedAt }) => !pausedAt)
          .map((one) => ({ label: "Destination", value: nameOf(one) })),
      });
      return true;
    });
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    await tellNotStarted(key, error.message);
    return false;
  }
}

/** Starts the rotations that schedules call for. Safe to run twice at once. */
export async function startDueRotations(): Promise<Tally> {
  const now = new Date();
  // Only narrows the search. `nextRotationAt` decides.
  const lines = await db().$queryRaw<Line[]>`
    SELECT s.workspace_id AS "workspaceId", s.budget_id AS "budgetId"
    FROM rotation_schedules s
    JOIN api_keys k ON k.budget_id = s.budget_id
    GROUP BY s.budget_id
    HAVING bool_or(${isActiveSql("k", now)}) AND CASE
      WHEN s.every_days IS NULL
        THEN bool_or(${isActiveSql("k", now)} AND k.expires_at <= ${new Date(now.getTime() + AHEAD_OF_EXPIRY_MS)})
      ELSE max(k.created_at) + s.every_days * interval '24 hours' <= ${now} END`;
  return forEachAlone(lines, startIfDue);
}
