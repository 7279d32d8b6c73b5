import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { withStatus } from "@/lib/features/keys/key-status";
import { hasWorkingSuccessor } from "./key-line";

export interface AbandonedKey {
  id: string;
  name: string;
  grace_ends_at: string;
}

/** Rotated keys that will stop working with no working key to take over, soonest first. */
export async function listAbandonedKeys(actor: Actor, mode: Mode): Promise<AbandonedKey[]> {
  authorize(actor, "keys.read");
  const now = new Date();
  const keys = await db().apiKey.findMany({
    where: {
      AND: [{ mode, ...visibleTo(actor), graceEndsAt: { gt: now } }, withStatus("active", now)],
      replacements: { none: withStatus("active", now) },
    },
    include: { budget: { include: { keys: { orderBy: { createdAt: "asc" } } } } },
    orderBy: { graceEndsAt: "asc" },
  });
  return keys
    .filter(({ id, budget }) => !hasWorkingSuccessor(budget.keys, id))
    .map(({ id, name, graceEndsAt }) => ({ id, name, grace_ends_at: (graceEndsAt as Date).toISOString() }));
}
