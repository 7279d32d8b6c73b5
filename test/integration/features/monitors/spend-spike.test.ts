import { expect, test } from "vitest";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { dismissAlert, listFiringAlerts } from "@/lib/features/monitors/alerts";
import { runJob } from "@/test/support/jobs";
import { addTraffic, DAY, HOUR, QUARTER } from "@/test/support/made-up-traffic";
import { NOON, setUp } from "./rig";

/** 200 credits an hour, from three days before noon until three days after. */
async function steadyKey(settings = {}) {
  const rig = await setUp({ settings });
  await addTraffic(rig.key, { from: NOON - 3 * DAY, to: NOON + 3 * DAY, requests: 50 });
  return rig;
}

test("steady and daily traffic raise nothing from any monitor", async () => {
  const { key, run } = await setUp();
  const wobble = (time) => 400 + (((time / QUARTER) * 37) % 200);
  const nightly = (time) => (new Date(time).getUTCHours() === 13 ? 20_000 : 0);
  const span = { from: NOON - 3 * DAY, to: NOON + DAY };
  await addTraffic(key, { ...span, requests: (time) => wobble(time) + nightly(time) });
  await addTraffic(key, { ...span, requests: 20, outcome: "upstream_failed" });
  expect(await run(NOON, NOON + 4 * HOUR)).toEqual([]);
});

test("a spike fires once against rolled-up history, and clears once it has passed", async () => {
  const { key, owner, run, notices } = await setUp();
  await addTraffic(key, { from: NOON - 2 * DAY, to: NOON, requests: 50 });
  await runJob("roll-up-usage");
  await addTraffic(key, {
    from: NOON,
    to: NOON + 4 * HOUR,
    requests: (time) => (time < NOON + HOUR ? 2000 : 50),
  });
  expect(await run(NOON, NOON + 2 * HOUR)).toEqual(["firing spend_spike"]);
  expect((await notices())[0].body).toContain(
    "It spent 2,150 credits in an hour; its busiest ordinary hour is 200.",
  );
  expect(await run(NOON + 2 * HOUR, NOON + 3 * HOUR)).toEqual(["resolved spend_spike"]);
  expect((await getKey(owner, key.id)).status).toBe("active");
});

test("a spike does not become its own baseline, nor the next one's", async () => {
  const { key, run } = await steadyKey();
  await addTraffic(key, { from: NOON, to: NOON + 30 * HOUR, requests: 2000 });
  expect(await run(NOON)).toEqual(["firing spend_spike"]);
  expect(await run(NOON + 29 * HOUR, NOON + 30 * HOUR)).toEqual([]);
  expect(await run(NOON + 31 * HOUR, NOON + 32 * HOUR)).toEqual(["resolved spend_spike"]);
  await addTraffic(key, { from: NOON + 2 * DAY, requests: 2000 });
  expect(await run(NOON + 2 * DAY)).toEqual(["firing spend_spike"]);
});

test("a level that an owner marks as expected becomes the baseline", async () => {
  const { key, owner, run } = await steadyKey();
  await addTraffic(key, { from: NOON, to: NOON + DAY, requests: 2000 });
  await run(NOON, NOON + HOUR);
  await dismissAlert(owner, (await listFiringAlerts(owner))[0].id);
  expect(await listFiringAlerts(owner)).toEqual([]);
  expect(await run(NOON + HOUR, NOON + 2 * HOUR)).toEqual(["resolved spend_spike"]);
  expect(await run(NOON + 20 * HOUR)).toEqual([]);
});

test.each([
  ["a key in its first day", { ago: 14 * HOUR, then: 5000 }, []],
  ["a quiet key under the minimum", { ago: 2 * DAY, then: 499 }, []],
  ["a key that has lain idle for months", { ago: 100 * DAY, then: 500 }, ["firing spend_spike"]],
])("%s", async (_, { ago, then }, expected) => {
  const { key, run } = await setUp();
  await addTraffic(key, { from: NOON - ago, requests: 1 });
  await addTraffic(key, { from: NOON, requests: then });
  expect(await run(NOON)).toEqual(expected);
});

test("automatic disabling is the system's act, and an owner who undoes it is not overruled", async () => {
  const { key, owner, run } = await steadyKey({ spike_disables_key: true });
  const status = async () => (await getKey(owner, key.id)).status;
  await addTraffic(key, { from: NOON, requests: 5000 });
  expect(await run(NOON)).toEqual(["disabled spend_spike", "firing spend_spike"]);
  expect(await status()).toBe("disabled");
  const [entry] = (await listAuditEntries(owner, { target_id: key.id })).data;
  expect(entry).toMatchObject({ action: "key.disabled", actor: { type: "system", name: "spend monitor" } });
  expect(await run(NOON + 4 * HOUR, NOON + 5 * HOUR)).toEqual([]);

  await updateKey(owner, key.id, { disabled: false });
  await addTraffic(key, { from: NOON + 5 * HOUR, requests: 5000 });
  expect(await run(NOON + 5 * HOUR, NOON + 7 * HOUR)).toEqual(["resolved spend_spike"]);
  await addTraffic(key, { from: NOON + 7 * HOUR, requests: 5000 });
  expect(await run(NOON + 7 * HOUR, NOON + 9 * HOUR)).toEqual(["firing spend_spike", "resolved spend_spike"]);
  expect(await status()).toBe("active");

  await addTraffic(key, { from: NOON + 2 * DAY, requests: 5000 });
  expect(await run(NOON + 2 * DAY)).toEqual(["disabled spend_spike", "firing spend_spike"]);
});

test("in a rotation the new key inherits the baseline, and only the key that spikes is disabled", async () => {
  const { key, owner, run } = await setUp({ settings: { spike_disables_key: true } });
  await addTraffic(key, { from: NOON - 2 * DAY, to: NOON, requests: 500 });
  const next = await rotateKey(owner, key.id, {});
  await addTraffic(next, { from: NOON, to: NOON + 2 * HOUR, requests: 500 });
  expect(await run(NOON, NOON + HOUR)).toEqual([]);
  await addTraffic(key, { from: NOON + HOUR, requests: 50_000 });
  expect(await run(NOON + HOUR)).toEqual(["disabled spend_spike", "firing spend_spike"]);
  expect([(await getKey(owner, key.id)).status, (await getKey(owner, next.id)).status]).toEqual([
    "disabled",
    "active",
  ]);
});
