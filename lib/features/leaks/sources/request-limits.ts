import { setTimeout as sleep } from "node:timers/promises";
import { db } from "@/lib/base/db/client";
import { throttle, type ThrottleRule } from "@/lib/base/db/throttle";
import { AppError } from "@/lib/base/errors/app-error";
import { spendFromBudget, type SavedBudget } from "./saved-budget";
import { Throttled } from "./source-errors";

export const CYCLE_SECONDS = 15 * 60;
const SHORT_WAIT_SECONDS = 5;
const FIRST_BACKOFF_SECONDS = 60;
const MAX_DOUBLINGS = 5;
const MAX_PAUSE_SECONDS = 24 * 3600;

/** The limits on one kind of request to a service, counted across all processes. */
export interface Allowance {
  name: string;
  /** Shortest window first, so that waiting for it spends nothing of a longer one. */
  windows: Omit<ThrottleRule, "what">[];
  /** How long to wait for a window rather than put the work back. */
  patienceSeconds?: number;
  /** A limit over a longer time, on top of the windows. */
  budget?: SavedBudget;
  /** The service limits these requests apart from the rest, so a refusal of either kind does not pause the other. */
  pausedAlone?: true;
}

/** One request, as far as limits go. */
export interface Turn {
  service: string;
  allowance: Allowance;
  /** Whether every item of the source needs this kind of request. */
  isMain: boolean;
  /** Set when it goes to another host than the service's own, which then pauses by itself. */
  otherHost?: string;
}

/** The pause that a refusal of this request begins. */
export function pauseIdOf({ service, allowance, otherHost }: Turn): string {
  if (otherHost) return `${service}@${otherHost}`;
  return allowance.pausedAlone ? allowanceId(service, allowance) : service;
}

export function allowanceId(service: string, allowance: Allowance): string {
  return `${service}:${allowance.name}`;
}

async function secondsUntilFree(subject: string, window: Allowance["windows"][number]): Promise<number> {
  try {
    await throttle(`${subject}:${window.windowSeconds}`, { ...window, what: "leak source requests" });
    return 0;
  } catch (error) {
    if (error instanceof AppError && error.details.retry_after_s) return error.details.retry_after_s;
    throw error;
  }
}

async function secondsPaused(ids: string[]): Promise<number> {
  const [{ seconds }] = await db().$queryRaw<[{ seconds: number | null }]>`
    SELECT extract(epoch FROM max(until) - now())::float AS seconds FROM leak_pauses WHERE id = ANY(${ids})`;
  return seconds ?? 0;
}

/** Returns when one request may be sent, or throws `Throttled` if that is too long a wait. */
export async function takeTurn(turn: Turn, signal: AbortSignal): Promise<void> {
  const { service, allowance, isMain } = turn;
  const wait = async (seconds: number, patience = SHORT_WAIT_SECONDS): Promise<void> => {
    if (seconds > patience) throw new Throttled(service, new Date(Date.now() + seconds * 1000), isMain);
    await sleep(Math.ceil(seconds * 1000), undefined, { signal });
  };
  const subject = allowanceId(service, allowance);
  const { windows, budget } = allowance;
  const counts = windows.map((window) => () => secondsUntilFree(subject, window));
  if (budget) counts.push(() => spendFromBudget(budget));
  let mustCheckPause = true;
  for (const count of counts) {
    let seconds: number;
    do {
      const paused = mustCheckPause ? await secondsPaused([pauseIdOf(turn), subject]) : 0;
      seconds = paused > 0 ? paused : await count();
      // A pause may begin while we wait.
      mustCheckPause = seconds > 0;
      if (seconds > 0) await wait(seconds, paused > 0 ? undefined : allowance.patienceSeconds);
    } while (seconds > 0);
  }
}

/** Stops the requests that `id` covers. With no time named: for a minute, doubled on each repeat. */
export async function pauseRequests(id: string, seconds: number | null): Promise<void> {
  const named = seconds === null ? null : Math.min(Math.max(seconds, 1), MAX_PAUSE_SECONDS);
  await db().$executeRaw`
    INSERT INTO leak_pauses AS p (id, until, strikes)
    VALUES (${id},
            now() + make_interval(secs => ${named ?? FIRST_BACKOFF_SECONDS}::float), ${named === null ? 1 : 0}::int)
    ON CONFLICT (id) DO UPDATE SET (until, strikes) = (
      SELECT greatest(p.until, now() + (excluded.until - now()) * 2 ^ repeats), repeats + excluded.strikes
      FROM (SELECT CASE
        WHEN excluded.strikes = 0 OR p.until < now() - make_interval(secs => ${2 * CYCLE_SECONDS}::int) THEN 0
        WHEN p.until > now() THEN greatest(p.strikes - 1, 0)
        ELSE least(p.strikes, ${MAX_DOUBLINGS}::int) END AS repeats) counted)`;
}
