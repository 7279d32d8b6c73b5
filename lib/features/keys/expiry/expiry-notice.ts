import { DateTime } from "luxon";
import type { Mode } from "@/lib/base/input/fields";
import { HOUR_MS } from "@/lib/base/time/durations";
import type { Notice } from "@/lib/features/notifications/notice";

export interface DueKey {
  id: string;
  workspaceId: string;
  name: string;
  mode: Mode;
  expiresAt: Date;
  /** The threshold it has reached: 30, 7 or 1, and 0 once it has expired. */
  daysBefore: number;
  replacedBy: string | null;
}

/** Keys of one workspace and mode that have reached the same threshold, soonest first. */
export type DueKeys = [DueKey, ...DueKey[]];

/** The time that is really left, which after downtime or for a new key is less than the threshold. */
function timeLeft({ expiresAt }: DueKey, now: Date): string {
  const hours = Math.round((expiresAt.getTime() - now.getTime()) / HOUR_MS);
  if (hours <= 1) return "within the hour";
  const [amount, unit] = hours < 23 ? [hours, "hour"] : [Math.round(hours / 24), "day"];
  return `in ${amount} ${unit}${amount === 1 ? "" : "s"}`;
}

function titleOf(keys: DueKeys, now: Date): string {
  const [first] = keys;
  const expired = first.daysBefore === 0;
  const left = timeLeft(first, now);
  if (keys.length === 1) return `The key “${first.name}” ${expired ? "has expired" : `expires ${left}`}`;
  if (expired) return `${keys.length} keys have expired`;
  const together = keys.every((key) => timeLeft(key, now) === left);
  return `${keys.length} keys expire ${together ? left : `soon, the first ${left}`}`;
}

function bodyOf(keys: DueKeys): string {
  const [it, its] = keys.length === 1 ? ["it", "its"] : ["them", "their"];
  return keys[0].daysBefore === 0
    ? `Requests made with ${it} are now refused. If anything still needs ${it}, rotate ${it} or move ${its} expiry.`
    : `From then on, requests made with ${it} will be refused. To keep your programs running, rotate ${it} or move ${its} expiry.`;
}

function describeExpiry({ expiresAt, daysBefore, replacedBy }: DueKey): string {
  const time = DateTime.fromJSDate(expiresAt, { zone: "utc" })
    .setLocale("en-US")
    .toFormat("LLL d, yyyy, HH:mm");
  return `${daysBefore === 0 ? "Expired" : "Expires"} ${time} UTC${replacedBy ? `; replaced by ${replacedBy}` : ""}`;
}

export function expiryNotice(keys: DueKeys, now: Date): Notice {
  const [{ id, workspaceId, mode, daysBefore }] = keys;
  const alone = keys.length === 1;
  return {
    workspaceId,
    mode,
    type: daysBefore === 0 ? "key.expired" : "key.expiring",
    severity: daysBefore <= 1 && mode === "live" ? "critical" : "warning",
    title: titleOf(keys, now),
    body: bodyOf(keys),
    facts: keys.map((key) => ({ label: `${key.name} (${key.id})`, value: describeExpiry(key) })),
    path: alone ? `/keys/${id}` : "/keys",
    action: alone ? "Open the key" : "Open keys",
    data: {
      days_before: daysBefore,
      keys: keys.map((key) => ({
        id: key.id,
        name: key.name,
        expires_at: key.expiresAt.toISOString(),
        replaced_by: key.replacedBy,
      })),
    },
  };
}
