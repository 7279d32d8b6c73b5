import type { AlertKind } from "@/lib/base/db/generated/client";
import { openAlert, type Family } from "../family";
import { CALM, HOLD, inWords, over, type Check, type MonitorVerdict } from "./check";

/** Refunds move the spend back a little, which must not end an alert. */
const MARGIN_PERCENT = 5;

function hasSpent({ ceiling, creditsUsed }: Family, percent: number): boolean {
  // A ceiling of 0 is a way to block a key, and no news to whoever set it.
  return ceiling !== null && ceiling > 0 && creditsUsed * 100 >= ceiling * percent;
}

/** A key whose requests cost 5 credits can be stuck 3 short of its ceiling. */
export function isAtCeiling(family: Family): boolean {
  const refused = family.lastHour.some(({ outcome }) => outcome === "key_ceiling_exceeded");
  return hasSpent(family, refused ? 100 - MARGIN_PERCENT : 100);
}

function breach({ creditsUsed, ceiling }: Family, consequence: string): MonitorVerdict {
  const reference = ceiling ?? 0;
  const detail = `It has spent ${inWords(creditsUsed)} of ${inWords(reference)} credits${consequence}.`;
  return { state: "breach", detail, observed: creditsUsed, reference };
}

function below(family: Family, kind: AlertKind, percent: number): MonitorVerdict {
  if (hasSpent(family, percent - MARGIN_PERCENT)) return HOLD;
  const ceilingMoved = openAlert(family, kind)?.reference !== family.ceiling;
  return ceilingMoved ? over("recovered") : CALM;
}

export const ceilingReached: Check = {
  kind: "ceiling_reached",
  isOn: (settings) => settings.ceiling_enabled,
  prepare: async () => (family) =>
    isAtCeiling(family)
      ? breach(family, ", and its requests are refused")
      : below(family, "ceiling_reached", 100),
};

export const ceilingNear: Check = {
  kind: "ceiling_near",
  isOn: (settings) => settings.ceiling_enabled,
  async prepare({ settings: { ceiling_percent: percent } }) {
    return (family) => {
      if (!hasSpent(family, percent)) return below(family, "ceiling_near", percent);
      // A key that passes both marks at once gets the one alert that matters.
      return isAtCeiling(family) || openAlert(family, "ceiling_reached") ? HOLD : breach(family, "");
    };
  },
};
