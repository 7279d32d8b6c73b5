import { LRUCache } from "lru-cache";
import type { KeyIdentity } from "@/lib/features/keys/token";
import { MAX_USER_AGENT_LENGTH } from "./callers";

const NOTE_USE_EVERY_MS = 1000;

interface Use {
  key: KeyIdentity;
  scope: string;
  ip: string | null;
  userAgent?: string;
  inQuery?: boolean;
}

/** The last use of a key that this process asked to have noted. */
export interface SeenKey extends Omit<Use, "key"> {
  at: number;
}

// Only a hint for which queue to join and when to note a use. Postgres decides every request afresh.
const seenKeys = new LRUCache<string, SeenKey>({ max: 100_000 });

export function seenKey({ digest }: KeyIdentity): SeenKey | undefined {
  return seenKeys.get(digest);
}

// A user agent can be kilobytes long, and only its start is stored.
const shortened = (userAgent: string | undefined): string | undefined =>
  userAgent?.slice(0, MAX_USER_AGENT_LENGTH);

export function isNoteDue(seen: SeenKey | undefined, { scope, ip, inQuery, userAgent }: Use): boolean {
  if (!seen || Date.now() - seen.at >= NOTE_USE_EVERY_MS) return true;
  return (
    seen.scope !== scope ||
    seen.ip !== ip ||
    seen.inQuery !== inQuery ||
    seen.userAgent !== shortened(userAgent)
  );
}

export function rememberUse({ key, scope, ip, inQuery, userAgent }: Use): void {
  seenKeys.set(key.digest, { at: Date.now(), scope, ip, inQuery, userAgent: shortened(userAgent) });
}
