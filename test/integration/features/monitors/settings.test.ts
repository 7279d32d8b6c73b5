import { expect, test } from "vitest";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { readMonitorStall } from "@/lib/features/monitors/read-stall";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import {
  DEFAULT_SETTINGS,
  getMonitorSettings,
  updateMonitorSettings,
} from "@/lib/features/monitors/settings";
import { makeWorkspace } from "@/test/support/fixtures";

test("typed values are read, audited once, and kept to their workspace", async () => {
  const [{ owner, id }, other] = [await makeWorkspace(), await makeWorkspace()];
  const typed = { ceiling_percent: " 90 % ", spike_factor: "10x", spike_min_credits: "2,500" };
  const read = { ceiling_percent: 90, spike_factor: 10, spike_min_credits: 2500 };
  await updateMonitorSettings(owner, typed);
  await updateMonitorSettings(owner, { ...read, errors_enabled: undefined });
  expect(await getMonitorSettings(owner)).toEqual({ ...DEFAULT_SETTINGS, ...read });
  expect(await getMonitorSettings(other.owner)).toEqual(DEFAULT_SETTINGS);
  const { data } = await listAuditEntries(owner, { target_id: id });
  expect(data.filter(({ action }) => action === "monitors.updated")).toMatchObject([
    { before: { ceiling_percent: 80 }, after: read },
  ]);
});

test("a bad value is named, and nothing is saved", async () => {
  const { owner } = await makeWorkspace();
  const saving = updateMonitorSettings(owner, {
    ceiling_percent: 100,
    silence_minutes: "1.5",
    errors_percent: 10,
    colour: 1,
  });
  await expect(saving).rejects.toMatchObject({
    details: {
      fields: {
        ceiling_percent: "Use a whole number from 10 to 99.",
        silence_minutes: "Use a whole number from 15 to 720.",
        colour: "Unknown field.",
      },
    },
  });
  expect(await getMonitorSettings(owner)).toEqual(DEFAULT_SETTINGS);
});

test("a job that has stopped running is reported, until it runs again", async () => {
  const { owner } = await makeWorkspace();
  const anHourAgo = new Date(Date.now() - 3_600_000);
  await runMonitors(anHourAgo);
  expect(await readMonitorStall(owner)).toBe(anHourAgo.toISOString());
  await runMonitors();
  expect(await readMonitorStall(owner)).toBeNull();
});
