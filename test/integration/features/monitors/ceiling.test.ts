import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { listFiringAlerts } from "@/lib/features/monitors/alerts";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { updateMonitorSettings } from "@/lib/features/monitors/settings";
import { useApi } from "@/test/support/api";
import { makeKey } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { addTraffic, DAY, HOUR, QUARTER } from "@/test/support/made-up-traffic";
import { NOON, setUp } from "./rig";

const api = useApi();
const CAPPED = { key: { credit_ceiling: 100 } };

test("real requests fire it at 80% and at 100%, and raising the ceiling clears both", async () => {
  const { key, owner, news, notices } = await setUp({ key: { name: "Crawler", credit_ceiling: 100 } });
  const spend = async (cost) => {
    await api.verify(key.secret, { cost });
    await runJob("monitors");
    return news();
  };
  expect(await spend(79)).toEqual([]);
  expect(await spend(1)).toEqual(["firing ceiling_near"]);
  expect((await notices())[0]).toMatchObject({
    title: "The key “Crawler” is near its ceiling",
    body: expect.stringContaining("It has spent 80 of 100 credits."),
    path: `/keys/${key.id}`,
  });
  expect(await spend(19)).toEqual([]);
  expect(await spend(1)).toEqual(["firing ceiling_reached"]);
  expect(await listFiringAlerts(owner)).toMatchObject([{ kind: "ceiling_reached" }]);
  await updateKey(owner, key.id, { credit_ceiling: 1000 });
  expect(await listFiringAlerts(owner)).toEqual([]);
  expect(await spend(1)).toEqual(["resolved ceiling_near", "resolved ceiling_reached"]);
  expect(
    await db().delivery.count({ where: { notificationId: { in: (await notices()).map(({ id }) => id) } } }),
  ).toBe(4);
});

test("two workers announce the start once and the end once", async () => {
  const { key, owner, news } = await setUp(CAPPED);
  const together = (time) => Promise.all([0, 5, 9].map((skew) => runMonitors(new Date(time + skew))));
  await addTraffic(key, { from: NOON, requests: 100 });
  await together(NOON);
  expect(await news()).toEqual(["firing ceiling_reached"]);
  await updateKey(owner, key.id, { credit_ceiling: null });
  await together(NOON + QUARTER);
  expect(await news()).toEqual(["resolved ceiling_reached"]);
});

test("refunds around the mark do not make it flap", async () => {
  const { key, run } = await setUp(CAPPED);
  await addTraffic(key, { from: NOON, requests: 80 });
  expect(await run(NOON)).toEqual(["firing ceiling_near"]);
  await addTraffic(key, { from: NOON, requests: 3, cost: -1 });
  expect(await run(NOON + QUARTER, NOON + 2 * HOUR)).toEqual([]);
  await addTraffic(key, { from: NOON + 2 * HOUR, requests: 3 });
  expect(await run(NOON + 2 * HOUR)).toEqual([]);
});

test("a key that is refused just short of its ceiling has reached it", async () => {
  const { key, run } = await setUp(CAPPED);
  await addTraffic(key, { from: NOON, requests: 97 });
  await addTraffic(key, { from: NOON, requests: 900, outcome: "key_ceiling_exceeded" });
  expect(await run(NOON)).toEqual(["firing ceiling_reached"]);
});

test("a rotation gets one alert, which follows it and ends with its last key", async () => {
  const { key, owner, run } = await setUp(CAPPED);
  await addTraffic(key, { from: NOON, requests: 85 });
  expect(await run(NOON)).toEqual(["firing ceiling_near"]);
  const next = await rotateKey(owner, key.id, {});
  await addTraffic(next, { from: NOON + QUARTER, requests: 5 });
  await revokeKey(owner, key.id);
  expect(await run(NOON + QUARTER)).toEqual([]);
  expect(await listFiringAlerts(owner)).toMatchObject([{ key_id: next.id }]);
  await revokeKey(owner, next.id);
  expect(await run(NOON + 2 * QUARTER)).toEqual(["resolved ceiling_near"]);
});

test("the workspace's settings move the mark and turn it off", async () => {
  const { key, owner, run } = await setUp({ ...CAPPED, settings: { ceiling_percent: 50 } });
  await addTraffic(key, { from: NOON, requests: 50 });
  expect(await run(NOON)).toEqual(["firing ceiling_near"]);
  await updateMonitorSettings(owner, { ceiling_enabled: false });
  expect(await run(NOON + QUARTER, NOON + HOUR)).toEqual(["resolved ceiling_near"]);
});

test("keys that fire together share a notice, and idle keys are not looked at", async () => {
  const { workspace, key: idle, notices } = await setUp(CAPPED);
  await addTraffic(idle, { from: NOON - 3 * DAY, requests: 10 });
  for (const name of ["One", "Two", "Three"]) {
    await addTraffic(await makeKey(workspace, { name, credit_ceiling: 10 }), { from: NOON, requests: 10 });
  }
  expect(await runMonitors(new Date(NOON))).toEqual({
    workspaces: 1,
    keys: 3,
    started: 3,
    ended: 0,
    failures: 0,
  });
  expect(await notices()).toMatchObject([
    { title: "3 keys have reached their ceilings", facts: { length: 3 } },
  ]);
});

test("a ceiling reached while no job ran is found, though its usage has been rolled up", async () => {
  const { key, run } = await setUp(CAPPED);
  await run(NOON - 5 * HOUR);
  await addTraffic(key, { from: NOON - 3 * HOUR, requests: 100 });
  await db().keyScopeUse.create({
    data: { keyId: key.id, scope: "scrape", lastUsedAt: new Date(NOON - 3 * HOUR) },
  });
  await runJob("roll-up-usage");
  expect(await run(NOON)).toEqual(["firing ceiling_reached"]);
});
