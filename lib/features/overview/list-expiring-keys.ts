import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import type { Mode } from "@/lib/base/input/fields";
import { DAY_MS } from "@/lib/base/time/durations";
import { withoutQuietExpiries } from "@/lib/features/keys/expiry/quiet-expiry";
import { notRevoked } from "@/lib/features/keys/key-status";

const AHEAD_MS = 30 * DAY_MS;
const BEHIND_MS = 7 * DAY_MS;

export interface ExpiringKey {
  id: string;
  name: string;
  expires_at: string;
  has_expired: boolean;
  is_replaced: boolean;
}

/** Keys that expire within 30 days, soonest first, and then those that expired this week with nothing to follow them. */
export async function listExpiringKeys(actor: Actor, mode: Mode): Promise<ExpiringKey[]> {
  authorize(actor, "keys.read");
  const now = new Date();
  const scope = { mode, ...visibleTo(actor), ...notRevoked(now) };
  const expiresAt = { gt: new Date(now.getTime() - BEHIND_MS), lte: new Date(now.getTime() + AHEAD_MS) };
  const [keys, replacements] = await Promise.all([
    db().apiKey.findMany({
      // A key in its grace period is being ended on purpose.
      where: { ...scope, expiresAt, disabledAt: null, graceEndsAt: null },
      select: { id: true, name: true, budgetId: true, expiresAt: true, createdAt: true },
      orderBy: [{ expiresAt: "asc" }, { id: "asc" }],
    }),
    db().apiKey.findMany({
      where: { ...scope, replacesId: { not: null }, budget: { keys: { some: { expiresAt } } } },
      select: { budgetId: true, createdAt: true, expiresAt: true },
      orderBy: { createdAt: "asc" },
    }),
  ]);
  // Keys in rotation share a budget. The key that has taken over need not be the direct replacement.
  const living = replacements.filter((key) => !key.expiresAt || key.expiresAt > now);
  const newestAt = new Map(living.map((key) => [key.budgetId, key.createdAt]));
  const views = (await withoutQuietExpiries(keys)).map(({ id, name, ...key }) => {
    const expiry = key.expiresAt as Date;
    return {
      id,
      name,
      expires_at: expiry.toISOString(),
      has_expired: expiry <= now,
      is_replaced: (newestAt.get(key.budgetId) ?? key.createdAt) > key.createdAt,
    };
  });
  return [
    ...views.filter((key) => !key.has_expired),
    ...views.filter((key) => key.has_expired && !key.is_replaced),
  ];
}
