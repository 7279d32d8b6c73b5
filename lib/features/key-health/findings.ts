import type { Scope } from "@/lib/base/access/scopes";
import { DAY_MS } from "@/lib/base/time/durations";
import { FEW_ADDRESSES, SCOPE_IDLE_DAYS, type KeyFacts } from "./key-facts";

const OLD_AFTER_DAYS = 365;
const UNUSED_AFTER_DAYS = 90;
/** How long a key must have kept to its addresses before an allow-list is safe to suggest. */
const SETTLED_AFTER_DAYS = 7;

/** The most pressing first. */
export const FINDING_KINDS = [
  "in_query",
  "creator_left",
  "unused",
  "old",
  "unused_scopes",
  "no_allowlist",
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

export type Remedy =
  | { action: "rotate" }
  | { action: "revoke" }
  | { action: "drop_scopes"; values: Scope[]; kept: Scope[] }
  | { action: "set_allowlist"; values: string[] };

export interface Diagnosis {
  detail: string;
  remedy: Remedy;
}

function daysSince(time: number, now: number): number {
  return Math.floor((now - time) / DAY_MS);
}

/** The secret has to go. A key that has been rotated already only needs ending. */
function replaceSecret({ replacedBy }: KeyFacts, detail: string): Diagnosis {
  return replacedBy
    ? { detail: `${detail} It has a replacement already.`, remedy: { action: "revoke" } }
    : { detail, remedy: { action: "rotate" } };
}

export const DIAGNOSES: Record<FindingKind, (key: KeyFacts, now: number) => Diagnosis | null> = {
  // It does not fade with time: the logs that hold the URL may not either.
  in_query(key) {
    if (key.lastInQueryAt === null) return null;
    return replaceSecret(
      key,
      "Its secret was sent in a URL, where proxies and logs keep it. Rotate it, and send the new key in the Authorization header.",
    );
  },
  creator_left(key) {
    if (!key.createdBy || key.creatorIsMember) return null;
    return replaceSecret(key, `${key.createdBy.email} created it and is no longer a member.`);
  },
  unused({ lastUsedAt, createdAt }, now) {
    const days = daysSince(lastUsedAt ?? createdAt, now);
    if (days < UNUSED_AFTER_DAYS) return null;
    const detail = lastUsedAt ? `Last used ${days} days ago.` : `Created ${days} days ago and never used.`;
    return { detail, remedy: { action: "revoke" } };
  },
  old(key, now) {
    const days = daysSince(key.createdAt, now);
    return days >= OLD_AFTER_DAYS ? replaceSecret(key, `Its secret is ${days} days old.`) : null;
  },
  unused_scopes({ scopes, usedScopes, grantedScopes, createdAt }, now) {
    // A key that is not in use at all says nothing about which scopes it needs.
    if (daysSince(createdAt, now) < SCOPE_IDLE_DAYS || !scopes.some((scope) => usedScopes.includes(scope)))
      return null;
    const kept = scopes.filter((scope) => usedScopes.includes(scope) || grantedScopes.includes(scope));
    const values = scopes.filter((scope) => !kept.includes(scope));
    if (values.length === 0) return null;
    const detail = `Not used in ${SCOPE_IDLE_DAYS} days: ${values.join(", ")}.`;
    return { detail, remedy: { action: "drop_scopes", values, kept } };
  },
  no_allowlist({ addresses, newestAddressAt, lastUsedAt, usedScopes }) {
    if (!newestAddressAt || !lastUsedAt || usedScopes.length === 0 || addresses.length > FEW_ADDRESSES)
      return null;
    if (daysSince(newestAddressAt, lastUsedAt) < SETTLED_AFTER_DAYS) return null;
    const detail = `It works from anywhere, but is only ever called from ${addresses.join(", ")}.`;
    return { detail, remedy: { action: "set_allowlist", values: addresses } };
  },
};
