import { z } from "zod";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";

export const SHORTEST_SILENCE_MS = 15 * MINUTE_MS;
/** Until we have watched a caller for this long, it could be a weekly job. */
const WEEKLY_JOB_MS = 8 * DAY_MS;
/** Requests that were already on their way when a program changed its key. */
const STRAGGLERS_MS = 10_000;

export const callerSchema = z.object({
  ip: z.string(),
  user_agent: z.string().nullable().describe("Null if the caller sent none, or it was not recorded."),
  status: z
    .enum(["moved", "still_calling", "not_seen"])
    .describe(
      "`still_calling` has sent the old key since it was replaced. `not_seen` has not called lately with either key.",
    ),
  last_used_old_key_at: z.iso.datetime(),
  last_used_new_key_at: z.iso.datetime().nullable(),
});
export type CallerView = z.output<typeof callerSchema>;

/** One caller's use of one key. Times are epoch milliseconds. */
export interface KeyUse {
  keyId: string;
  ip: string;
  /** Null where only the address is known, which then stands for every caller there. */
  userAgent: string | null;
  first: number;
  last: number;
  longestGapMs: number;
}

export interface CallerHistory {
  oldKeyId: string;
  newKeyIds: string[];
  /** When the first new key was made. */
  replacedAt: number;
  /** Of the old key, the new keys, and the keys before them. */
  uses: KeyUse[];
  /** By address, the last two times that the old key was refused, newest first. Whoever is refused has not moved either. */
  refusals: Map<string, number[]>;
}

export interface JudgedCaller extends CallerView {
  /** When it first called with any key of the line. */
  knownSince: number;
  /** If it has not moved, its silence proves nothing until then. */
  mayReturnUntil: number;
}

/** How long a silence must last to be longer than the usual pauses, with room for a job that runs late. */
export function silenceToWaitFor(longestGapMs: number): number {
  return Math.round(longestGapMs * 1.25) + SHORTEST_SILENCE_MS;
}

function isSameCaller(a: KeyUse, b: KeyUse): boolean {
  return a.ip === b.ip && (a.userAgent === null || b.userAgent === null || a.userAgent === b.userAgent);
}

/** A monthly job may call each key only once, so the pause between its last call to one and its first to the next counts. */
function longestGap(uses: KeyUse[]): number {
  let [longest, reached] = [0, Infinity];
  for (const { first, last, longestGapMs } of uses.toSorted((a, b) => a.first - b.first)) {
    longest = Math.max(longest, longestGapMs, first - reached);
    reached = reached === Infinity ? last : Math.max(reached, last);
  }
  return longest;
}

function judgeCaller(old: KeyUse, atAddress: KeyUse[], history: CallerHistory, now: number): JudgedCaller {
  const newUsesOf = (caller: KeyUse): KeyUse[] =>
    atAddress.filter((use) => history.newKeyIds.includes(use.keyId) && isSameCaller(use, caller));
  const own = atAddress.filter((use) => isSameCaller(use, old));
  const moves = newUsesOf(old);
  const lastNew = Math.max(0, ...moves.map(({ last }) => last));
  const firstNew = Math.min(...moves.map(({ first }) => first));

  // Refusals are known by address only. They belong to the callers there that never moved, if there are any.
  const hasUnmovedNeighbour = atAddress.some((use) => use.keyId === old.keyId && newUsesOf(use).length === 0);
  const [lastRefused = 0, refusedBefore = 0] = history.refusals.get(old.ip) ?? [];
  // A single refusal after moving is someone making sure that the old key is dead.
  const ownsRefusals = moves.length === 0 || (!hasUnmovedNeighbour && refusedBefore > firstNew);
  const lastOld = Math.max(old.last, ownsRefusals ? lastRefused : 0);
  // Two programs can share an address and a user agent, and only one of them may have moved.
  const usesBoth = lastOld > firstNew + STRAGGLERS_MS && now - lastOld < SHORTEST_SILENCE_MS;
  const hasMoved = lastNew >= lastOld && !usesBoth;

  const knownSince = Math.min(...own.map(({ first }) => first));
  const usualSilence = silenceToWaitFor(longestGap(own));
  const isRhythmKnown = old.userAgent !== null && old.last - knownSince >= WEEKLY_JOB_MS;
  const isCalling = lastOld > history.replacedAt && now - lastOld < Math.max(usualSilence, HOUR_MS);
  return {
    ip: old.ip,
    user_agent: old.userAgent || null,
    status: hasMoved ? "moved" : isCalling ? "still_calling" : "not_seen",
    last_used_old_key_at: new Date(lastOld).toISOString(),
    last_used_new_key_at: lastNew ? new Date(lastNew).toISOString() : null,
    knownSince,
    mayReturnUntil: hasMoved ? 0 : lastOld + Math.max(usualSilence, isRhythmKnown ? 0 : WEEKLY_JOB_MS),
  };
}

const ORDER: CallerView["status"][] = ["still_calling", "not_seen", "moved"];

/** The old key's callers, those that need attention first. One that had stopped before the key was replaced is left out. */
export function judgeCallers(history: CallerHistory, now = Date.now()): JudgedCaller[] {
  const byAddress = new Map<string, KeyUse[]>();
  for (const use of history.uses) byAddress.set(use.ip, [...(byAddress.get(use.ip) ?? []), use]);
  return history.uses
    .filter(({ keyId }) => keyId === history.oldKeyId)
    .map((old) => judgeCaller(old, byAddress.get(old.ip) ?? [], history, now))
    .filter(({ status, mayReturnUntil }) => status === "moved" || mayReturnUntil > history.replacedAt)
    .sort(
      (a, b) =>
        ORDER.indexOf(a.status) - ORDER.indexOf(b.status) ||
        a.ip.localeCompare(b.ip, "en", { numeric: true }),
    );
}

export function toCallerView({ knownSince, mayReturnUntil, ...view }: JudgedCaller): CallerView {
  return view;
}
