import { DateTime } from "luxon";
import { HOUR_MS } from "@/lib/base/time/durations";
import type { BudgetView } from "./budget-view";

/** A burst in a period's first minutes says little about its pace, so it is spread over at least this long. */
const SHORTEST_SAMPLE_MS = HOUR_MS;

export interface BudgetOutlook {
  left: number;
  /** From 0 to 1. */
  share_used: number;
  state: "spent" | "running_out" | "on_track";
  /** At this period's pace so far. Null unless the state is `running_out`. */
  runs_out_at: string | null;
}

/** What is left of a budget, and whether it will last until it resets. */
export function budgetOutlook(
  { credits, period, used, resets_at }: BudgetView,
  now = Date.now(),
): BudgetOutlook {
  const left = Math.max(0, credits - used);
  if (left === 0) return { left, share_used: 1, state: "spent", runs_out_at: null };
  const end = Date.parse(resets_at);
  // No zone is more than 14 hours ahead, so by then the new month has begun in UTC too, and the last one can be measured.
  const after = DateTime.fromMillis(end + 14 * HOUR_MS, { zone: "utc" });
  const start = end - after.diff(after.minus({ [period]: 1 })).toMillis();
  const runsOutAt = now + (left / used) * Math.max(now - start, SHORTEST_SAMPLE_MS);
  const share = { left, share_used: used / credits };
  return runsOutAt < end
    ? { ...share, state: "running_out", runs_out_at: new Date(runsOutAt).toISOString() }
    : { ...share, state: "on_track", runs_out_at: null };
}
