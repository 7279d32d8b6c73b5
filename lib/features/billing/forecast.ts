import { DAY_MS } from "@/lib/base/time/durations";

/** Further off than this, a date would be a guess. */
const HORIZON_MS = 365 * DAY_MS;

export interface Outlook {
  balance: number;
  planCredits: number;
  creditsPerDay: number;
  /** When the plan credits lapse, and how many replace them then and each month after. */
  renewal: { at: Date; credits: number } | null;
}

/** When the balance reaches zero at the present rate, counting lapses and renewals. Null if not within a year. */
export function forecastRunOut(
  { balance, planCredits, creditsPerDay, renewal }: Outlook,
  now: Date,
): Date | null {
  if (balance <= 0) return now;
  const perMs = creditsPerDay / DAY_MS;
  let time = now.getTime();
  let renewsAt = renewal ? Math.max(time, renewal.at.getTime()) : Infinity;
  let plan = planCredits;
  let lasting = balance - planCredits;
  while (time < now.getTime() + HORIZON_MS) {
    if (plan + lasting <= 0) return new Date(time);
    const emptyAt = time + (plan + lasting) / perMs;
    if (emptyAt <= renewsAt) return emptyAt < now.getTime() + HORIZON_MS ? new Date(emptyAt) : null;
    lasting -= Math.max(0, (renewsAt - time) * perMs - plan);
    plan = renewal?.credits ?? 0;
    time = renewsAt;
    renewsAt += HORIZON_MS / 12;
  }
  return null;
}
