import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { changedFields, recordAudit } from "@/lib/features/audit/record-audit";
import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import { parseInput } from "@/lib/base/input/parse-input";
import { fromTyped } from "@/lib/base/input/typed-number";

const MAX_VOLUME = 1_000_000_000;

/** Takes a number as it is typed, with or without the unit that the form shows beside it. */
function wholeNumber(least: number, most: number, unit?: RegExp): z.ZodType<number> {
  const error = `Use a whole number from ${least} to ${most.toLocaleString("en-US")}.`;
  return z.preprocess(
    (value, context) =>
      fromTyped(unit && typeof value === "string" ? value.replace(unit, "") : value, context),
    z.int({ error }).min(least, error).max(most, error),
  );
}

const PERCENT = /%\s*$/;

const settingsSchema = z.strictObject({
  ceiling_enabled: z.boolean(),
  ceiling_percent: wholeNumber(10, 99, PERCENT),
  spike_enabled: z.boolean(),
  // A job that straddles two clock hours shows as half its size in the baseline, so twice the usual is no spike.
  spike_factor: wholeNumber(3, 1000, /[x×]\s*$/i),
  spike_min_credits: wholeNumber(1, MAX_VOLUME),
  spike_disables_key: z.boolean(),
  errors_enabled: z.boolean(),
  errors_percent: wholeNumber(1, 100, PERCENT),
  errors_min_requests: wholeNumber(1, MAX_VOLUME),
  silence_enabled: z.boolean(),
  silence_minutes: wholeNumber(15, 720),
  silence_min_requests: wholeNumber(1, MAX_VOLUME),
  network_enabled: z.boolean(),
  network_min_requests: wholeNumber(1, MAX_VOLUME),
});

export type MonitorSettings = z.output<typeof settingsSchema>;

export const DEFAULT_SETTINGS: MonitorSettings = {
  ceiling_enabled: true,
  ceiling_percent: 80,
  spike_enabled: true,
  spike_factor: 5,
  spike_min_credits: 500,
  spike_disables_key: false,
  errors_enabled: true,
  errors_percent: 25,
  errors_min_requests: 50,
  silence_enabled: true,
  silence_minutes: 60,
  silence_min_requests: 60,
  network_enabled: true,
  network_min_requests: 100,
};

export async function settingsOf(tx: Tx, workspaceId: string): Promise<MonitorSettings> {
  const row = await tx.monitorSettings.findUnique({ where: { workspaceId } });
  return { ...DEFAULT_SETTINGS, ...(row?.changed as Partial<MonitorSettings> | undefined) };
}

/** Held by whatever changes a workspace's alerts or settings, so that two workers never announce one thing twice. */
export function lockMonitors(tx: Tx, workspaceId: string): Promise<void> {
  return lockName(tx, `monitors of ${workspaceId}`);
}

export async function getMonitorSettings(actor: Actor): Promise<MonitorSettings> {
  authorize(actor, "monitors.read");
  return settingsOf(db(), actor.workspaceId);
}

/** Changes only the fields given. */
export async function updateMonitorSettings(actor: Actor, input: unknown): Promise<MonitorSettings> {
  authorize(actor, "monitors.manage");
  const given = Object.entries(parseInput(settingsSchema.partial(), input));
  const { workspaceId } = actor;
  return transaction(async (tx) => {
    await lockMonitors(tx, workspaceId);
    const before = await settingsOf(tx, workspaceId);
    const after = { ...before, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
    const change = changedFields(before, after);
    if (!change) return after;
    const changed = changedFields(DEFAULT_SETTINGS, after)?.after ?? {};
    await tx.monitorSettings.upsert({
      where: { workspaceId },
      create: { workspaceId, changed },
      update: { changed },
    });
    await recordAudit(tx, actor, {
      action: "monitors.updated",
      targetId: workspaceId,
      targetName: "Monitors",
      ...change,
    });
    return after;
  });
}
