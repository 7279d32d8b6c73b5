import { expect, test } from "vitest";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { dismissAlert, listFiringAlerts } from "@/lib/features/monitors/alerts";
import { addAddress, addTraffic, DAY, HOUR, QUARTER } from "@/test/support/made-up-traffic";
import { NOON, setUp } from "./rig";

async function settledKey({ now = NOON, age = 5 * DAY, requests = 200 } = {}) {
  const rig = await setUp();
  await addTraffic(rig.key, { from: now - age, requests });
  await addAddress(rig.key, "203.0.113.9", now - age);
  await addAddress(rig.key, "2001:db8:1::9", now - age);
  const callFrom = async (ip, time = now, key = rig.key) => {
    await addAddress(key, ip, time);
    await addTraffic(key, { from: time, requests: 1 });
    return rig.run(time);
  };
  return { ...rig, callFrom };
}

test("a new /24 or /48 fires once, and the alert ends a day after the last", async () => {
  const { owner, callFrom, run } = await settledKey();
  expect(await callFrom("203.0.113.200")).toEqual([]);
  expect(await callFrom("2001:db8:1:ffff::1")).toEqual([]);
  expect(await callFrom("198.51.100.7")).toEqual(["firing new_network"]);
  expect(await callFrom("2001:db8:2::1", NOON + HOUR)).toEqual([]);
  expect((await listFiringAlerts(owner))[0].detail).toContain("198.51.100.0/24, 2001:db8:2::/48");
  expect(await run(NOON + DAY)).toEqual([]);
  expect(await run(NOON + DAY + HOUR)).toEqual(["resolved new_network"]);
  expect(await callFrom("198.51.100.8", NOON + 2 * DAY)).toEqual([]);
});

test("a replacement knows its predecessor's networks, and has its history", async () => {
  const { owner, key, callFrom } = await settledKey();
  const next = await rotateKey(owner, key.id, {});
  expect(await callFrom("203.0.113.9", NOON, next)).toEqual([]);
  expect(await callFrom("192.0.2.1", NOON, next)).toEqual(["firing new_network"]);
});

test("the networks of a key's first day are never new", async () => {
  const { callFrom, run } = await settledKey({ age: 20 * HOUR });
  expect(await callFrom("192.0.2.1")).toEqual([]);
  expect(await run(NOON + 6 * HOUR)).toEqual([]);
});

test("a quiet key raises no noise, nor does one that roams", async () => {
  expect(await (await settledKey({ requests: 20 })).callFrom("192.0.2.1")).toEqual([]);
  const { key, callFrom } = await settledKey();
  for (let site = 10; site < 60; site++) await addAddress(key, `2001:db8:${site}::1`, NOON - 3 * DAY);
  expect(await callFrom("192.0.2.1")).toEqual([]);
});

test("marking one network as expected does not hide the next", async () => {
  const now = Date.now() - HOUR;
  const { owner, callFrom, run } = await settledKey({ now });
  await callFrom("192.0.2.1");
  await dismissAlert(owner, (await listFiringAlerts(owner))[0].id);
  expect(await run(now + HOUR, now + HOUR + 2 * QUARTER)).toEqual(["resolved new_network"]);
  expect(await callFrom("198.51.100.7", now + 2 * HOUR)).toEqual(["firing new_network"]);
  expect((await listFiringAlerts(owner))[0].detail).not.toContain("192.0.2");
});
