import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { addTraffic, DAY, HOUR, QUARTER } from "@/test/support/made-up-traffic";
import { NOON, setUp } from "./rig";

/** Busy around the clock until noon, and seen by the monitors to be so. */
async function busyUntilNoon({ requests = 50, settings = {} } = {}) {
  const rig = await setUp({ settings });
  await addTraffic(rig.key, { from: NOON - 2 * DAY, to: NOON, requests });
  await rig.run(NOON - QUARTER);
  return rig;
}

test("it fires after an hour, ignores a stray request, and clears when the traffic is back", async () => {
  const { key, run } = await busyUntilNoon();
  expect(await run(NOON, NOON + HOUR)).toEqual([]);
  expect(await run(NOON + HOUR)).toEqual(["firing silence"]);
  await addTraffic(key, { from: NOON + 2 * HOUR, requests: 1 });
  expect(await run(NOON + 2 * HOUR, NOON + 3 * HOUR)).toEqual([]);
  await addTraffic(key, { from: NOON + 3 * HOUR, to: NOON + 4 * HOUR, requests: 50 });
  expect(await run(NOON + 3 * HOUR, NOON + 4 * HOUR)).toEqual(["resolved silence"]);
});

test("a short limit does not take the traffic before the silence for a recovery", async () => {
  const { run } = await busyUntilNoon({ settings: { silence_minutes: 15 } });
  expect(await run(NOON, NOON + HOUR)).toEqual(["firing silence"]);
  expect(await run(NOON + 8 * DAY)).toEqual(["resolved silence"]);
});

test("a quiet key is not missed", async () => {
  const { run } = await busyUntilNoon({ requests: 10 });
  expect(await run(NOON, NOON + 2 * HOUR)).toEqual([]);
});

test.each(
  Object.entries({
    revoked: ({ owner, key }) => revokeKey(owner, key.id),
    disabled: ({ owner, key }) => updateKey(owner, key.id, { disabled: true }),
    expired: ({ key }) => db().apiKey.update({ where: { id: key.id }, data: { expiresAt: new Date(NOON) } }),
    "rotated, with its traffic moved": async ({ owner, key }) =>
      addTraffic(await rotateKey(owner, key.id, {}), { from: NOON, to: NOON + DAY, requests: 50 }),
    "rotated and revoked": async ({ owner, key }) => {
      await rotateKey(owner, key.id, {});
      await revokeKey(owner, key.id);
    },
  }),
)("a key that was %s has not gone silent", async (_, stop) => {
  const rig = await busyUntilNoon();
  await stop(rig);
  expect(await rig.run(NOON, NOON + 2 * HOUR)).toEqual([]);
});

test("after our own downtime, the hour is counted from when we came back", async () => {
  const { run } = await busyUntilNoon();
  expect(await run(NOON + 3 * HOUR, NOON + 4 * HOUR)).toEqual([]);
  expect(await run(NOON + 4 * HOUR)).toEqual(["firing silence"]);
});

const officeHours = (time) => {
  const date = new Date(time);
  return date.getUTCDay() % 6 !== 0 && date.getUTCHours() >= 9 && date.getUTCHours() < 17 ? 50 : 0;
};

test.each([
  ["the evening", { stops: 5 * HOUR, watched: 5 * HOUR }, []],
  ["an evening that comes an hour early", { stops: 4 * HOUR, watched: 4 * HOUR }, []],
  ["Saturday morning", { stops: 3 * DAY, watched: 3 * DAY - 2 * HOUR }, []],
  ["a stop at noon", { stops: 0, watched: 0 }, ["firing silence"]],
  ["a stop at noon on Monday", { stops: 5 * DAY, watched: 5 * DAY }, ["firing silence"]],
  ["a morning that never starts", { stops: 5 * HOUR, watched: DAY - 2 * HOUR }, ["firing silence"]],
])("a key with office hours: %s", async (_, { stops, watched }, expected) => {
  const { key, run } = await setUp();
  await addTraffic(key, { from: NOON - 16 * DAY, to: NOON + stops, requests: officeHours });
  expect(await run(NOON + watched - QUARTER, NOON + watched + 2 * HOUR)).toEqual(expected);
});
