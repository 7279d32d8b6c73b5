import type { SourceName } from "@/lib/base/config/leaks";
import { db } from "@/lib/base/db/client";
import type { LeakSourceState } from "@/lib/base/db/generated/client";
import { DAY_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { SOURCES, whyNotConfigured } from "../sources/all-sources";
import { CYCLE_SECONDS } from "../sources/request-limits";
import { givenUpItems, oldestWaitingTime, retryingItems, whyOverBudget } from "./measure-source";

const GAP_SHOWN_FOR_MS = DAY_MS;
const LATE_AFTER_SECONDS = 2.5 * CYCLE_SECONDS;
const LATE_AFTER_SECONDS_EVERY_MINUTE = 5 * 60;
/** A shorter wait for a request limit is part of keeping up. */
const LONG_WAIT_MS = 5 * MINUTE_MS;

export type SourceState = "ok" | "behind" | "partial" | "failing" | "not_configured";

interface Verdict {
  status: SourceState;
  /** For the operator: it may name a setting or an item. */
  reason: string | null;
  /** The source is `ok`, though a few items, no more than is usual, have not been read. */
  hasUnreadItems?: boolean;
}

export interface Judgement extends Verdict {
  lastSuccessAt: Date | null;
  lagSeconds: number | null;
}

function items(count: number): string {
  return count === 1 ? "1 item" : `${count.toLocaleString("en-US")} items`;
}

async function whyBehind(
  source: SourceName,
  state: LeakSourceState,
  lag: number,
  oldest: number,
): Promise<string | null> {
  const isWaiting = oldest < Infinity;
  const overBudget = isWaiting ? await whyOverBudget(source) : null;
  if (overBudget) return overBudget;
  if (isWaiting && state.waitingUntil && state.waitingUntil.getTime() > Date.now() + LONG_WAIT_MS) {
    return `Its request limit is used up until ${state.waitingUntil.toISOString()}.`;
  }
  const lateAfter = SOURCES[source].everyMinute ? LATE_AFTER_SECONDS_EVERY_MINUTE : LATE_AFTER_SECONDS;
  if (lag <= lateAfter) return null;
  const waited = (Date.now() - oldest) / 1000;
  return waited > lateAfter
    ? `An item has been waiting for ${Math.round(waited / 60)} minutes.`
    : "Its poll is overdue. Check that a worker is running.";
}

async function verdictOn(
  source: SourceName,
  state: LeakSourceState,
  lag: number,
  oldest: number,
): Promise<Verdict> {
  const { outcome, reason, gapAt, gapReason } = state;
  if (outcome === "failing" || outcome === "behind") return { status: outcome, reason };
  const [behind, retrying, givenUp] = await Promise.all([
    whyBehind(source, state, lag, oldest),
    retryingItems(source),
    givenUpItems(source),
  ]);
  if (behind) return { status: "behind", reason: behind };
  if (retrying.isUnusual) {
    return { status: "behind", reason: `${items(retrying.count)} to try again. ${retrying.example}` };
  }
  if (outcome === "partial") return { status: "partial", reason };
  if (gapAt && gapAt.getTime() > Date.now() - GAP_SHOWN_FOR_MS)
    return { status: "partial", reason: gapReason };
  const unread = retrying.count + givenUp.count;
  if (unread === 0) return { status: "ok", reason: null };
  return {
    status: givenUp.isUnusual ? "partial" : "ok",
    reason: `${items(unread)} not read in full in the last day, such as: ${givenUp.example ?? retrying.example}`,
    hasUnreadItems: true,
  };
}

/** How well a source is being searched. The work is bounded, however long its backlog. */
export async function judgeSource(source: SourceName): Promise<Judgement> {
  const state = await db().leakSourceState.findUnique({ where: { source } });
  const known = { lastSuccessAt: state?.succeededAt ?? null, lagSeconds: null };
  const notConfigured = whyNotConfigured(source);
  if (notConfigured) return { ...known, status: "not_configured", reason: notConfigured };
  if (!state?.outcome) return { ...known, status: "behind", reason: "Its first poll has not finished yet." };

  const oldest = await oldestWaitingTime(source);
  const readUntil = Math.min((state.succeededAt ?? state.createdAt).getTime(), oldest);
  const lagSeconds = Math.max(0, Math.round((Date.now() - readUntil) / 1000));
  return { ...known, lagSeconds, ...(await verdictOn(source, state, lagSeconds, oldest)) };
}
