import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { ceilToQuarter, floorToQuarter, QUARTER_MS } from "@/lib/features/usage/storage/layout";
import { activeKeys, openAlert, readSlots, total, type Family } from "../family";
import { isAtCeiling } from "./ceiling";
import { HOLD, inWords, over, type Check, type Survey, type MonitorVerdict } from "./check";

const GIVE_UP_AFTER_MS = 7 * DAY_MS;

/** Silence is counted from the end of our own downtime, and only for a key that could have been used. */
function isQuiet({ settings, now, upSince }: Survey, family: Family): boolean {
  const { watch } = family;
  if (!watch || isAtCeiling(family) || !activeKeys(family).some(({ id }) => id === watch.keyId)) return false;
  const since = Math.max(watch.seenAt.getTime() + QUARTER_MS, upSince.getTime());
  return now.getTime() - since >= settings.silence_minutes * MINUTE_MS;
}

/**
 * The requests an hour of the families that were busy at this time `days` ago, and for an hour either side. That
 * margin forgives a working day which starts late or ends early, and a change of the clocks.
 */
async function busyThen(survey: Survey, families: Family[], days: number): Promise<Map<Family, number>> {
  const { silence_minutes: minutes, silence_min_requests: least } = survey.settings;
  const end = floorToQuarter(survey.now.getTime()) - days * DAY_MS;
  const length = ceilToQuarter(minutes * MINUTE_MS);
  const edges = [end - length - HOUR_MS, end - length, end, end + HOUR_MS];
  const busy = new Map<Family, number>();
  for (const [family, [before = 0, during = 0, after = 0]] of await readSlots(
    survey,
    families,
    "requests",
    edges,
  )) {
    const rate = (during * HOUR_MS) / length;
    if (Math.min(before, rate, after) >= least) busy.set(family, rate);
  }
  return busy;
}

/**
 * In a key's first week, traffic is compared with yesterday's. After that it is also compared with the same weekday, so
 * quiet weekends raise no alert.
 */
async function expectedRates(survey: Survey, quiet: Family[]): Promise<Map<Family, number>> {
  const yesterday = await busyThen(survey, quiet, 1);
  const lastWeek = await busyThen(survey, quiet, 7);
  const weekBefore = await busyThen(survey, [...lastWeek.keys()], 14);
  const weekAgo = floorToQuarter(survey.now.getTime()) - 7 * DAY_MS;
  const past = await readSlots(survey, [...yesterday.keys()], "requests", [
    weekAgo - 7 * DAY_MS,
    weekAgo - 2 * HOUR_MS,
  ]);
  return new Map([
    ...[...yesterday].filter(([family]) => !past.get(family)?.[0]),
    ...[...lastWeek].filter(([family]) => yesterday.has(family) || weekBefore.has(family)),
  ]);
}

function judgeOpen({ settings, now }: Survey, family: Family, startedAt: Date): MonitorVerdict {
  if (activeKeys(family).length === 0) return over("key_stopped");
  // A stray request is not a recovery.
  const rows = family.lastHour.filter((row) => activeKeys(family).some(({ id }) => id === row.key_id));
  const usedSince = (family.watch?.seenAt.getTime() ?? 0) + QUARTER_MS > startedAt.getTime();
  if (usedSince && total(rows, "requests") >= settings.silence_min_requests / 2) return over("recovered");
  return now.getTime() - startedAt.getTime() >= GIVE_UP_AFTER_MS ? over("timed_out") : HOLD;
}

export const silence: Check = {
  kind: "silence",
  isOn: (settings) => settings.silence_enabled,
  async prepare(survey, families) {
    const quiet = families.filter((family) => !openAlert(family, "silence") && isQuiet(survey, family));
    const rates = await expectedRates(survey, quiet);
    return (family) => {
      const alert = openAlert(family, "silence");
      if (alert) return judgeOpen(survey, family, alert.createdAt);
      const rate = rates.get(family);
      if (!rate) return HOLD;
      const detail = `No request for over ${survey.settings.silence_minutes} minutes, at a time when it usually makes ${inWords(rate)} an hour.`;
      return { state: "breach", detail, observed: 0, reference: rate };
    };
  },
};
