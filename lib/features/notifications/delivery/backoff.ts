import type { DeliveryKind } from "@/lib/base/db/generated/client";

// Ten attempts over about a day.
const CHANNEL_GAPS = [5, 30, 120, 600, 1800, 3600, 4 * 3600, 8 * 3600, 10 * 3600];
// Mail goes to the operator's own server, so it is tried often enough to arrive soon after an outage, for three days.
const MAIL_LONGEST_GAP = 300;
const MAIL_ATTEMPTS = 870;

/** The seconds to wait after a delivery's `attempts`-th failure, or null when it is time to give up. */
export function retryGap(kind: DeliveryKind, attempts: number): number | null {
  if (kind !== "mail") return CHANNEL_GAPS[attempts - 1] ?? null;
  return attempts < MAIL_ATTEMPTS ? Math.min(MAIL_LONGEST_GAP, 5 * 2 ** (attempts - 1)) : null;
}
