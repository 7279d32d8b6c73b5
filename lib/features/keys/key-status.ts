import type { ApiKey, Prisma } from "@/lib/base/db/generated/client";

export const KEY_STATUSES = ["active", "disabled", "expired", "revoked", "unclaimed"] as const;
export type KeyStatus = (typeof KEY_STATUSES)[number];

/** Also written in admission's SQL. */
export const GRACE_ENDED_REASON = "Rotated; its grace period ended";

type Lifecycle = Pick<ApiKey, "revokedAt" | "graceEndsAt" | "expiresAt" | "disabledAt" | "tokenDigest">;

export interface StatusRule {
  status: Exclude<KeyStatus, "active">;
  field: keyof Lifecycle;
  column: string;
  /** The rule applies when the field has a value, has none, or holds a time that has come. */
  when: "set" | "missing" | "passed";
}

/**
 * Whether a key is alive. The first rule that applies gives its status, and a key to which none applies is active.
 * The checks on a row, the Prisma filters and the SQL conditions are all made from this list. Admission asks the same
 * in its own SQL, and a test holds it to the same answers.
 */
export const STATUS_RULES: readonly StatusRule[] = [
  { status: "revoked", field: "revokedAt", column: "revoked_at", when: "set" },
  { status: "revoked", field: "graceEndsAt", column: "grace_ends_at", when: "passed" },
  { status: "expired", field: "expiresAt", column: "expires_at", when: "passed" },
  { status: "unclaimed", field: "tokenDigest", column: "token_digest", when: "missing" },
  { status: "disabled", field: "disabledAt", column: "disabled_at", when: "set" },
];

function applies({ field, when }: StatusRule, key: Lifecycle, now: Date): boolean {
  const value = key[field];
  if (when === "passed") return value instanceof Date && value <= now;
  return Boolean(value) === (when === "set");
}

export function keyStatus(key: Lifecycle, now = new Date()): KeyStatus {
  return STATUS_RULES.find((rule) => applies(rule, key, now))?.status ?? "active";
}

/** When the key was revoked, by a person or by the end of its grace period. */
export function revokedAt(key: Lifecycle, now = new Date()): Date | null {
  return keyStatus(key, now) === "revoked" ? (key.revokedAt ?? key.graceEndsAt) : null;
}

function whereApplies({ field, when }: StatusRule, now: Date): Prisma.ApiKeyWhereInput {
  return { [field]: { set: { not: null }, missing: null, passed: { lte: now } }[when] };
}

/** Spelled out, because in SQL the negation of a comparison with null is not true. */
function whereNoneApplies(rules: readonly StatusRule[], now: Date): Prisma.ApiKeyWhereInput[] {
  return rules.map(({ field, when }) =>
    when === "passed"
      ? { OR: [{ [field]: null }, { [field]: { gt: now } }] }
      : { [field]: when === "set" ? null : { not: null } },
  );
}

/** A Prisma filter for keys that are not revoked at `now`. */
export function notRevoked(now = new Date()): Prisma.ApiKeyWhereInput {
  const revoking = STATUS_RULES.filter(({ status }) => status === "revoked");
  return { AND: whereNoneApplies(revoking, now) };
}

/** A Prisma filter for the keys that `keyStatus` gives this status. */
export function withStatus(status: KeyStatus, now = new Date()): Prisma.ApiKeyWhereInput {
  if (status === "active") return { AND: whereNoneApplies(STATUS_RULES, now) };
  const earlier = STATUS_RULES.slice(
    0,
    STATUS_RULES.findIndex((rule) => rule.status === status),
  );
  const own = STATUS_RULES.filter((rule) => rule.status === status).map((rule) => whereApplies(rule, now));
  return { AND: [...whereNoneApplies(earlier, now), { OR: own }] };
}
