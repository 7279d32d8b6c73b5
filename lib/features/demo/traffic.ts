import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { Dice } from "./dice";

/** Days before today that have a request log. Earlier ones have only their totals, as after pruning. */
export const LOGGED_DAYS = 7;
const USUAL_FAILURES = 0.014;
const USUAL_RATE_LIMITING = 0.004;
/** By day of the week, from Sunday. */
const WEEK = [0.68, 1.05, 1.12, 1.1, 1.06, 0.96, 0.7];
const BUSIEST_UTC_HOUR = 14;
const GROWTH_A_DAY = 1.007;

/** One program calling with one key. The story changes its fields as time passes. */
export interface Caller {
  key: Pick<KeyView, "id" | "mode">;
  scope: "scrape" | "serp" | "parse";
  /** On an average hour of today. */
  perHour: number;
  cost: number;
  medianMs: number;
  domains: string[];
  addresses: string[];
  inQuery?: boolean;
  /** The share of requests that the target fails, when it is having a bad day. */
  failing?: number;
  /** The error code that every request gets. */
  refusal?: string;
}

export interface SampleRequest {
  caller: Caller;
  at: number;
  outcome: string;
  ip: string;
  domain: string;
  /** Null for a refusal. */
  latencyMs: number | null;
  cost: number;
  refunded: number;
}

function busyness(time: number, now: number): number {
  const date = new Date(time);
  const daily = 1 + 0.55 * Math.cos(((date.getUTCHours() - BUSIEST_UTC_HOUR) / 24) * 2 * Math.PI);
  return daily * (WEEK[date.getUTCDay()] ?? 1) * GROWTH_A_DAY ** ((time - now) / DAY_MS);
}

function drawOutcome(dice: Dice, { scope, refusal, failing = USUAL_FAILURES }: Caller): string {
  if (refusal) return refusal;
  const roll = dice.roll();
  // Parsing has no target to fail.
  if (roll < failing) return scope === "parse" ? "ok" : dice.favour(["upstream_failed", "upstream_timeout"]);
  return roll < failing + USUAL_RATE_LIMITING ? "rate_limited" : "ok";
}

export function logStart(now: number): number {
  return (Math.floor(now / DAY_MS) - LOGGED_DAYS) * DAY_MS;
}

/** A caller's requests from `from` until `to`, which are in one clock hour. */
export function drawRequests(
  dice: Dice,
  caller: Caller,
  from: number,
  to: number,
  now: number,
): SampleRequest[] {
  const expected = (caller.perHour * busyness(from, now) * (to - from)) / HOUR_MS;
  const count = Math.floor(dice.around(expected, 0.2) + dice.roll());
  const drawLatency = (): number => Math.round(dice.around(caller.medianMs * (caller.failing ? 3 : 1), 0.45));
  // An hour without a log keeps to one moment, one site and two latencies, which makes few rows.
  const coarse = from < logStart(now) && {
    domain: dice.favour(caller.domains),
    times: [drawLatency(), drawLatency()],
  };

  return Array.from({ length: count }, () => {
    const at = coarse ? from : from + Math.floor(dice.roll() * (to - from));
    const outcome = drawOutcome(dice, caller);
    const made = { caller, at, outcome, ip: dice.favour(caller.addresses) };
    if (outcome !== "ok" && !outcome.startsWith("upstream_")) {
      return { ...made, domain: "", latencyMs: null, cost: 0, refunded: 0 };
    }
    const cost = caller.key.mode === "live" ? caller.cost : 0;
    const latencyMs = coarse ? dice.favour(coarse.times) : drawLatency();
    return {
      ...made,
      domain: coarse ? coarse.domain : dice.favour(caller.domains),
      latencyMs: outcome === "upstream_timeout" ? 30_000 : latencyMs,
      cost,
      refunded: outcome === "ok" ? 0 : cost,
    };
  });
}
