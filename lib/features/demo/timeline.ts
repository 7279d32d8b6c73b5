import { DateTime } from "luxon";
import { settlePlan } from "@/lib/features/billing/plans/settle-plan";
import { db, transaction } from "@/lib/base/db/client";
import { usageEntryFor } from "@/lib/features/ledger/prune-request-log";
import { readWallet } from "@/lib/features/ledger/wallet";
import { newId } from "@/lib/base/secrets/random";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { Dice } from "./dice";
import { recordTraffic } from "./record-traffic";
import type { ShiftedClock } from "./shift-clock";
import { drawRequests, logStart, type Caller, type SampleRequest } from "./traffic";

const SEED = 20_261_220;

/** Walks a workspace from its first day to `now`. Callers make requests and plan months renew as time passes. */
export class Timeline {
  private readonly dice = new Dice(SEED);
  private readonly callers: Caller[] = [];
  private readonly unloggedCredits = new Map<number, number>();
  private time: number;

  constructor(
    private readonly workspaceId: string,
    private readonly clock: ShiftedClock,
    private readonly now: number,
    ageInDays: number,
  ) {
    this.time = now - ageInDays * DAY_MS;
    clock.setTo(this.time);
  }

  /** As an ISO time. Negative for the future. */
  daysAgo(days: number): string {
    return new Date(this.now - days * DAY_MS).toISOString();
  }

  add(caller: Caller): Caller {
    this.callers.push(caller);
    return caller;
  }

  async runUntil({ days = 0, hours = 0, minutes = 0 }): Promise<void> {
    const end = Math.round(this.now - days * DAY_MS - (hours + minutes / 60) * HOUR_MS);
    while (this.time < end) {
      const renewal = (await readWallet(db(), this.workspaceId)).periodEndsAt?.getTime() ?? Infinity;
      const stop = Math.min(end, renewal);
      await this.makeRequests(stop);
      this.clock.setTo(stop);
      if (stop === renewal) await transaction((tx) => settlePlan(tx, this.workspaceId));
    }
  }

  /** Gives each day without a log the ledger entry that pruning leaves. */
  async enterUnloggedDays(): Promise<void> {
    const data = [...this.unloggedCredits].map(([dayNumber, credits]) => ({
      id: newId("led"),
      workspaceId: this.workspaceId,
      kind: "usage",
      credits: -credits,
      ...usageEntryFor(DateTime.fromMillis(dayNumber * DAY_MS, { zone: "utc" })),
    }));
    await db().ledgerEntry.createMany({ data });
  }

  private async makeRequests(until: number): Promise<void> {
    const requests: SampleRequest[] = [];
    while (this.time < until) {
      const to = Math.min(until, (Math.floor(this.time / HOUR_MS) + 1) * HOUR_MS);
      for (const caller of this.callers)
        requests.push(...drawRequests(this.dice, caller, this.time, to, this.now));
      this.time = to;
    }
    const loggedFrom = logStart(this.now);
    for (const { at, cost, refunded } of requests) {
      if (at >= loggedFrom || cost === refunded) continue;
      const day = Math.floor(at / DAY_MS);
      this.unloggedCredits.set(day, (this.unloggedCredits.get(day) ?? 0) + cost - refunded);
    }
    await recordTraffic(this.workspaceId, requests, loggedFrom);
  }
}
