import type { AlertEnding, AlertKind } from "@/lib/base/db/generated/enums";

interface KindWords {
  label: string;
  severity: "warning" | "critical";
  /** Complete "The key …" and "3 keys …". */
  one: string;
  many: string;
  advice: string;
  recovery: string;
}

/** The most urgent first. */
export const ALERT_KINDS: Record<AlertKind, KindWords> = {
  spend_spike: {
    label: "Spend spike",
    severity: "critical",
    one: "is spending far more than usual",
    many: "are spending far more than usual",
    advice:
      "If this traffic is not yours, revoke the key. If it is, mark the alert as expected, and this level of spending will count as normal.",
    recovery: "Spending is back to its usual level.",
  },
  ceiling_reached: {
    label: "Ceiling reached",
    severity: "critical",
    one: "has reached its ceiling",
    many: "have reached their ceilings",
    advice:
      "A credit ceiling is the most a key may ever spend. Requests are refused with 402 until you raise or remove it.",
    recovery: "Spending is below the credit ceiling again.",
  },
  error_rate: {
    label: "High error rate",
    severity: "warning",
    one: "has a high error rate",
    many: "have a high error rate",
    advice: "The request log gives the cause of each failure. Failed requests cost nothing.",
    recovery: "The error rate is back to normal.",
  },
  silence: {
    label: "Gone silent",
    severity: "warning",
    one: "has gone silent",
    many: "have gone silent",
    advice: "Check that the program which makes these requests is still running.",
    recovery: "Requests are arriving again.",
  },
  new_network: {
    label: "New network",
    severity: "warning",
    one: "was used from a new network",
    many: "were used from new networks",
    advice:
      "If you do not recognize the network, rotate the key. To block unknown addresses, add an IP allow-list.",
    recovery:
      "No other new network has been seen for a day. The networks in this alert will not raise another one.",
  },
  ceiling_near: {
    label: "Near its ceiling",
    severity: "warning",
    one: "is near its ceiling",
    many: "are near their ceilings",
    advice:
      "A credit ceiling is the most a key may ever spend. Raise it before it is reached, or requests will be refused.",
    recovery: "Spending is no longer close to the credit ceiling.",
  },
};

const OTHER_ENDINGS: Record<Exclude<AlertEnding, "recovered">, string> = {
  dismissed: "An owner marked it as expected.",
  key_stopped: "The key is no longer active.",
  turned_off: "The monitor was turned off.",
  timed_out: "The key has made no requests for a week, so we no longer expect traffic from it.",
};

export function describeEnding(kind: AlertKind, ending: AlertEnding): string {
  return ending === "recovered" ? ALERT_KINDS[kind].recovery : OTHER_ENDINGS[ending];
}
