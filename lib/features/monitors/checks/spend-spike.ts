import type { MonitorAlert } from "@/lib/base/db/generated/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { activeKeys, openAlert, total, type Family } from "../family";
import { CALM, HOLD, inWords, over, type Check, type Survey, type MonitorVerdict } from "./check";
import { learnUsualSpend } from "./usual-spend";

/** After an owner re-enables a key, it is not disabled automatically again for this long. */
const SPARED_FOR_MS = DAY_MS;

function spentInLastHour({ lastHour }: Family, keyId?: string): number {
  return total(keyId ? lastHour.filter((row) => row.key_id === keyId) : lastHour, "credits");
}

function spikesOf({ alerts }: Family): MonitorAlert[] {
  return alerts.filter(({ kind }) => kind === "spend_spike");
}

/** A spike raises the baseline only when an owner has marked it as expected. */
function usualSpend(family: Family): number | null {
  const learned = family.watch?.usualCredits ?? null;
  const expected = spikesOf(family).filter(({ dismissedAt }) => dismissedAt);
  return learned === null ? null : Math.max(learned, ...expected.map(({ observed }) => observed));
}

/** In a rotation, a key that is spending no more than usual is left running. */
function keysToDisable({ settings, now }: Survey, family: Family, usual: number): string[] {
  const spared = spikesOf(family).some(
    ({ disabledKeyIds, endedAt }) =>
      disabledKeyIds.length > 0 && now.getTime() - (endedAt ?? now).getTime() < SPARED_FOR_MS,
  );
  if (!settings.spike_disables_key || spared) return [];
  return activeKeys(family)
    .map(({ id }) => id)
    .filter((id) => spentInLastHour(family, id) > usual);
}

function judge(survey: Survey, family: Family): MonitorVerdict {
  const alert = openAlert(family, "spend_spike");
  if (alert?.dismissedAt) return over("dismissed");
  const usual = alert?.reference ?? usualSpend(family);
  if (usual === null) return HOLD;

  const spent = spentInLastHour(family);
  const threshold = Math.max(usual * survey.settings.spike_factor, survey.settings.spike_min_credits);
  if (spent >= threshold) {
    const before = usual > 0 ? `its busiest ordinary hour is ${inWords(usual)}` : "it had been idle";
    const detail = `It spent ${inWords(spent)} credits in an hour; ${before}.`;
    return {
      state: "breach",
      detail,
      observed: spent,
      reference: usual,
      disable: keysToDisable(survey, family, usual),
    };
  }
  // A key that spends nothing because we disabled it has not recovered.
  const stillDisabled = family.keys.some(
    ({ id, status }) => status === "disabled" && alert?.disabledKeyIds.includes(id),
  );
  return stillDisabled || spent >= threshold / 2 ? HOLD : CALM;
}

export const spendSpike: Check = {
  kind: "spend_spike",
  isOn: (settings) => settings.spike_enabled,
  async prepare(survey, families) {
    const spending = families
      .filter((family) => spentInLastHour(family) >= survey.settings.spike_min_credits)
      .sort((one, other) => spentInLastHour(other) - spentInLastHour(one));
    await learnUsualSpend(survey, spending);
    return (family) => judge(survey, family);
  },
};
