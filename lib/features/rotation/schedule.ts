import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db, transaction } from "@/lib/base/db/client";
import type { RotationSchedule } from "@/lib/base/db/generated/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { destinationsOf, inLine, lockDestinations } from "@/lib/features/destinations/load-destinations";
import { loadKey } from "@/lib/features/keys/load-key";
import { currentKey, loadLine } from "./key-line";
import { nextRotationAt } from "./when-due";

const EVERY_DAYS = { "30_days": 30, "90_days": 90, "365_days": 365, before_expiry: null };
type Rhythm = keyof typeof EVERY_DAYS;
export type ScheduleChoice = Rhythm | "off";
const RHYTHMS = Object.keys(EVERY_DAYS) as Rhythm[];

const scheduleInput = z.strictObject({ schedule: oneOf<ScheduleChoice>(["off", ...RHYTHMS]) });

export interface ScheduleView {
  schedule: ScheduleChoice;
  /** The key of the line that is next to be rotated. */
  current_key_id: string | null;
  /** For each choice, when it would next rotate the key. Null if it would not. */
  next_rotation_at: Record<ScheduleChoice, string | null>;
}

function choiceOf(schedule: RotationSchedule | null): ScheduleChoice {
  return RHYTHMS.find((rhythm) => EVERY_DAYS[rhythm] === schedule?.everyDays) ?? "off";
}

export async function getSchedule(actor: Actor, keyId: string): Promise<ScheduleView> {
  authorize(actor, "keys.read");
  const key = await loadKey(db(), actor, keyId);
  const [line, schedule] = await Promise.all([
    loadLine(db(), key),
    db().rotationSchedule.findFirst({ where: inLine(key) }),
  ]);
  const times = RHYTHMS.map((rhythm) => [
    rhythm,
    nextRotationAt({ everyDays: EVERY_DAYS[rhythm] }, line)?.toISOString() ?? null,
  ]);
  return {
    schedule: choiceOf(schedule),
    current_key_id: currentKey(line)?.id ?? null,
    next_rotation_at: { off: null, ...Object.fromEntries(times) } as ScheduleView["next_rotation_at"],
  };
}

/** Applies to the key and to all that replace it. Turning it off leaves a rotation that has begun to finish. */
export async function setSchedule(actor: Actor, keyId: string, input: unknown): Promise<void> {
  authorize(actor, "destinations.manage");
  const { schedule: choice } = parseInput(scheduleInput, input);
  await transaction(async (tx) => {
    const key = await loadKey(tx, actor, keyId);
    await lockDestinations(tx, key);
    const before = choiceOf(await tx.rotationSchedule.findFirst({ where: inLine(key) }));
    if (before === choice) return;
    await tx.rotationSchedule.deleteMany({ where: inLine(key) });
    if (choice !== "off") {
      if ((await destinationsOf(tx, key)).length === 0) {
        throw invalidFields({
          schedule: "Add a destination first, so that each new secret has somewhere to go.",
        });
      }
      if (choice === "before_expiry" && !currentKey(await loadLine(tx, key))?.expiresAt) {
        throw invalidFields({
          schedule: "This key never expires. Give it an expiry first, or choose an interval.",
        });
      }
      await tx.rotationSchedule.create({ data: { ...inLine(key), everyDays: EVERY_DAYS[choice] } });
    }
    await recordAudit(tx, actor, {
      action: "key.schedule_changed",
      targetId: key.id,
      targetName: key.name,
      mode: key.mode,
      before: { rotation_schedule: before },
      after: { rotation_schedule: choice },
    });
  });
}
