import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { HISTORY_MS } from "../baseline";
import { readSlots, type Family } from "../family";
import type { Survey } from "./check";

/** The newest hours are left out, so that a steep climb does not pull its baseline up behind it. */
const LEFT_OUT_MS = 12 * HOUR_MS;
const DORMANT_HISTORY_MS = 400 * DAY_MS;
const RELEARN_AFTER_MS = 3 * HOUR_MS;
/** Bounds one transaction. The rest keep their last baseline until the next run. */
const LEARNED_PER_RUN = 100;

/** An alert starts up to an hour after its spike does. */
function wasSpiking({ alerts }: Family, hour: number): boolean {
  return alerts.some(
    ({ kind, createdAt, endedAt }) =>
      kind === "spend_spike" &&
      hour + HOUR_MS > createdAt.getTime() - HOUR_MS &&
      hour < (endedAt?.getTime() ?? Infinity),
  );
}

/** Null for a key that first spent under a day ago; 0 for one that has lain idle. */
function busiestHour(family: Family, credits: number[], edges: number[], now: number): number | null {
  if (!credits.some((spent, slot) => spent > 0 && (edges[slot] ?? now) <= now - DAY_MS)) return null;
  const ordinary = credits.filter((_, slot) => slot > 0 && !wasSpiking(family, edges[slot] ?? now));
  return Math.max(0, ...ordinary);
}

/** Brings `watch.usualCredits` up to date, for the first families that need it. */
export async function learnUsualSpend(survey: Survey, families: Family[]): Promise<void> {
  const now = survey.now.getTime();
  const due = families
    .filter(({ watch }) => watch && now - (watch.learnedAt?.getTime() ?? 0) >= RELEARN_AFTER_MS)
    .slice(0, LEARNED_PER_RUN);
  const first = Math.floor((now - HISTORY_MS) / HOUR_MS) * HOUR_MS;
  const hours = Array.from(
    { length: (HISTORY_MS - LEFT_OUT_MS) / HOUR_MS + 1 },
    (_, n) => first + n * HOUR_MS,
  );
  // The first slot only shows whether the key has a past.
  const edges = [first - DORMANT_HISTORY_MS, ...hours];
  for (const [family, credits] of await readSlots(survey, due, "credits", edges)) {
    const learned = { usualCredits: busiestHour(family, credits, edges, now), learnedAt: survey.now };
    await survey.tx.monitorWatch.updateMany({ where: { budgetId: family.budgetId }, data: learned });
    family.watch &&= { ...family.watch, ...learned };
  }
}
