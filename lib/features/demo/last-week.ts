import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { markAllRead } from "@/lib/features/notifications/inbox";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import type { Cast } from "./first-months";
import { scanLeakyPackage } from "./leaky-package";
import { playSelfHealingLeak } from "./self-healing-leak";
import type { Timeline } from "./timeline";

const STRANGERS = ["192.0.2.77", "192.0.2.141", "2001:db8:bad::17"];
const GRACE_SECONDS = 7 * 24 * 60 * 60;

/** A shop goes down for three hours, the tracker retries, and the monitors see it begin and end. */
async function playOutage(timeline: Timeline, { tracker }: Cast): Promise<void> {
  await timeline.runUntil({ days: 4, hours: 9 });
  const retries = timeline.add({
    ...tracker,
    perHour: 400,
    failing: 0.85,
    domains: tracker.domains.slice(0, 1),
  });
  await timeline.runUntil({ days: 4, hours: 8 });
  await runMonitors();
  await timeline.runUntil({ days: 4, hours: 6 });
  retries.perHour = 0;
  for (const hours of [4, 3]) {
    await timeline.runUntil({ days: 4, hours });
    await runMonitors();
  }
}

/** The backfill's ceiling is lowered to a little above its spend, and the tracker's servers move to a new key. */
async function playRotation(timeline: Timeline, { owner, tracker, backfill }: Cast): Promise<void> {
  await timeline.runUntil({ days: 2, hours: 2 });
  await markAllRead(owner, { up_to: new Date().toISOString() });
  const { credits_used: spent } = await getKey(owner, backfill.key.id);
  await updateKey(owner, backfill.key.id, { credit_ceiling: Math.ceil((spent * 1.2) / 100) * 100 });

  const { perHour } = tracker;
  const key = await rotateKey(owner, tracker.key.id, { grace_seconds: GRACE_SECONDS });
  const moved = timeline.add({ ...tracker, key, perHour: 0 });
  for (const [hours, share] of [
    [46, 0.15],
    [30, 0.5],
    [14, 0.8],
  ] as const) {
    await timeline.runUntil({ hours });
    moved.perHour = perHour * share;
    tracker.perHour = perHour - moved.perHour;
  }
  // One of the two servers has not been restarted yet.
  moved.addresses = tracker.addresses.slice(0, 1);
  tracker.addresses = tracker.addresses.slice(1);
}

/** Strangers use a published key for the minutes until it is caught, and are refused from then on. */
async function playLeak(timeline: Timeline, { alerts }: Cast): Promise<void> {
  await timeline.runUntil({ hours: 3, minutes: 13 });
  const publishedAt = new Date().toISOString();
  await timeline.runUntil({ hours: 3, minutes: 9 });
  const strangers = timeline.add({
    ...alerts,
    perHour: 900,
    addresses: STRANGERS,
    domains: ["tickets.example.net"],
  });
  await timeline.runUntil({ hours: 3 });
  await scanLeakyPackage(alerts.key.secret, publishedAt);
  alerts.refusal = strangers.refusal = "revoked";
  await timeline.runUntil({ hours: 2, minutes: 55 });
  strangers.perHour = 0;
}

export async function playLastWeek(timeline: Timeline, cast: Cast): Promise<void> {
  await playSelfHealingLeak(timeline, cast);
  await playOutage(timeline, cast);
  await timeline.runUntil({ days: 2, hours: 12 });
  await warnOfExpiry();
  await inviteMembers(cast.owner, { emails: ["finance@example.com"], role: "viewer" });
  await playRotation(timeline, cast);
  await playLeak(timeline, cast);
  await timeline.runUntil({});
}
