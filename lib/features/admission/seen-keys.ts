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
export interface SeenKey {
  at: number;
  use: string;
}

// Only a hint for which queue to join and when to note a use. Postgres decides every request afresh.
const seenKeys = new LRUCache<string, SeenKey>({ max: 100_000 });

export function seenKey({ digest }: KeyIdentity): SeenKey | undefined {
  return seenKeys.get(digest);
}

// A user agent can be kilobytes long, and only its start is stored.
function describe({ scope, ip, inQuery, userAgent = "" }: Use): string {
  return `${scope} ${ip} ${inQuery} ${userAgent.slice(0, MAX_USER_AGENT_LENGTH)}`;
}

export function isNoteDue(seen: SeenKey | undefined, use: Use): boolean {
  return !seen || Date.now() - seen.at >= NOTE_USE_EVERY_MS || seen.use !== describe(use);
}

export function rememberUse(use: Use): void {
  seenKeys.set(use.key.digest, { at: Date.now(), use: describe(use) });
}
