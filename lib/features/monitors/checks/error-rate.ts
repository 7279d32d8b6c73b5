import { total, type Family } from "../family";
import type { MonitorSettings } from "../settings";
import { CALM, HOLD, inWords, type Check, type MonitorVerdict } from "./check";

/** The owner chose these, or is told of them by another alert. */
const EXPLAINED = [
  "revoked",
  "expired",
  "disabled",
  "workspace_suspended",
  "key_ceiling_exceeded",
  "budget_exceeded",
  "workspace_balance",
];

function judge(settings: MonitorSettings, family: Family): MonitorVerdict {
  const rows = family.lastHour.filter(({ outcome }) => !EXPLAINED.includes(outcome));
  const [requests, errors] = [total(rows, "requests"), total(rows, "errors")];
  const percent = requests > 0 ? (errors * 100) / requests : 0;
  if (percent < settings.errors_percent / 2) return CALM;
  if (percent < settings.errors_percent || requests < settings.errors_min_requests) return HOLD;
  const commonest = rows.reduce((most, row) => (row.errors > most.errors ? row : most));
  return {
    state: "breach",
    detail: `${inWords(errors)} of ${inWords(requests)} requests in an hour failed (${inWords(percent)}%), most often with ${commonest.outcome}.`,
    observed: percent,
    reference: settings.errors_percent,
  };
}

export const errorRate: Check = {
  kind: "error_rate",
  isOn: (settings) => settings.errors_enabled,
  async prepare({ settings }) {
    return (family) => judge(settings, family);
  },
};
