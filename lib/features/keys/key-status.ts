import type { ApiKey, Prisma } from "@/lib/base/db/generated/client";

export const KEY_STATUSES = ["active", "disabled", "expired", "revoked", "unclaimed"] as const;
export type KeyStatus = (typeof KEY_STATUSES)[number];

/** Also written in the SQL function `admit_requests`. */
export const GRACE_ENDED_REASON = "Rotated; its grace period ended";

type Lifecycle = Pick<ApiKey, "revokedAt" | "graceEndsAt" | "expiresAt" | "disabledAt" | "tokenDigest">;

/** When the key was revoked, by a person or by the end of its grace period. */
export function revokedAt(key: Lifecycle, now = new Date()): Date | null {
  return key.revokedAt ?? (key.graceEndsAt && key.graceEndsAt <= now ? key.graceEndsAt : null);
}

export function keyStatus(key: Lifecycle, now = new Date()): KeyStatus {
  if (revokedAt(key, now)) return "revoked";
  if (key.expiresAt && key.expiresAt <= now) return "expired";
  if (!key.tokenDigest) return "unclaimed";
  return key.disabledAt ? "disabled" : "active";
}

/** A Prisma filter for keys that are not revoked at `now`. */
export function notRevoked(now = new Date()): Prisma.ApiKeyWhereInput {
  return { revokedAt: null, OR: [{ graceEndsAt: null }, { graceEndsAt: { gt: now } }] };
}

/** A Prisma filter for the keys that `keyStatus` gives this status. */
export function withStatus(status: KeyStatus, now = new Date()): Prisma.ApiKeyWhereInput {
  const current = [notRevoked(now), { OR: [{ expiresAt: null }, { expiresAt: { gt: now } }] }];
  switch (status) {
    case "revoked":
      return { OR: [{ revokedAt: { not: null } }, { graceEndsAt: { lte: now } }] };
    case "expired":
      return { AND: [notRevoked(now)], expiresAt: { lte: now } };
    case "unclaimed":
      return { AND: current, tokenDigest: null };
    case "disabled":
      return { AND: current, tokenDigest: { not: null }, disabledAt: { not: null } };
    case "active":
      return { AND: current, tokenDigest: { not: null }, disabledAt: null };
  }
}
