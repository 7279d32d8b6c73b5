import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { deliverSecret } from "@/lib/features/destinations/deliver-secret";
import { addDestination } from "@/lib/features/destinations/save-destination";
import { getKey } from "@/lib/features/keys/read-keys";
import { updateKey } from "@/lib/features/keys/update-key";
import { cancelRotation } from "@/lib/features/rotation/cancel-rotation";
import { getRotation } from "@/lib/features/rotation/read-rotation";
import { getSchedule, setSchedule } from "@/lib/features/rotation/schedule";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { settableClock } from "@/test/support/clock";
import { useSecretStores } from "@/test/support/destinations";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import {
  backdate,
  every,
  idOf,
  makeDue,
  makeStoredKey,
  noticesOf,
  recordCalls,
} from "@/test/support/rotation";

const makePlace = useSecretStores(["vault"]);
afterEach(() => vi.unstubAllGlobals());
const WEB = ["203.0.113.10", "shop/2.1"] as const;
const REPORT = ["203.0.113.10", "curl/8.5"] as const;

let clock;
beforeEach(async () => {
  clock = settableClock();
  await db().rotationSchedule.deleteMany();
  await db().automaticRotation.deleteMany();
});

async function pass(milliseconds) {
  clock.set(Date.now() + milliseconds);
  expect(await runJob("key-rotation")).toMatchObject({ failed: false });
}

/** Starts the key's scheduled rotation and delivers it. Returns the new key's id. */
async function rotate(stored) {
  await makeDue(stored);
  await pass(0);
  await deliverSecret(stored.destinationId);
  return idOf(await stored.place.read());
}

const statusOf = async ({ owner, key }) => (await getKey(owner, key.id)).status;
const successorOf = async ({ owner, key }) => (await getKey(owner, key.id)).replaced_by;

test.each([30, 90, 365])(
  "a key is rotated once when it is %i days old, and its successor as long after",
  async (days) => {
    const stored = await makeStoredKey(makePlace, "vault", { mode: days === 90 ? "test" : "live" });
    const { owner, key, workspace } = stored;
    await setSchedule(owner, key.id, { schedule: `${days}_days` });
    await pass(days * DAY_MS - HOUR_MS);
    expect(await successorOf(stored)).toBeNull();
    clock.set(Date.now() + HOUR_MS);
    await Promise.all([pass(0), pass(0), pass(0)]);
    expect(await db().apiKey.count({ where: { replacesId: key.id } })).toBe(1);
    expect(await noticesOf(workspace, "rotation.started")).toHaveLength(1);
    expect(await noticesOf(workspace, "rotation.stalled")).toEqual([]);
    const { next_rotation_at: next } = await getSchedule(owner, await successorOf(stored));
    expect(Math.round((Date.parse(next[`${days}_days`]) - Date.now()) / DAY_MS)).toBe(days);
  },
);

test("a key is rotated two weeks before its expiry, to one that lasts as long", async () => {
  const stored = await makeStoredKey(makePlace, "vault", {
    expires_at: new Date(Date.now() + 60 * DAY_MS).toISOString(),
  });
  await setSchedule(stored.owner, stored.key.id, { schedule: "before_expiry" });
  await pass(45.9 * DAY_MS);
  expect(await successorOf(stored)).toBeNull();
  await pass(0.2 * DAY_MS);
  const fresh = await getKey(stored.owner, await successorOf(stored));
  expect(Math.round((Date.parse(fresh.expires_at) - Date.now()) / DAY_MS)).toBe(60);
  await pass(DAY_MS);
  expect(await getKey(stored.owner, fresh.id)).toMatchObject({ replaced_by: null });
});

test("a schedule needs a destination and, ahead of expiry, an expiry; a disabled key is left alone", async () => {
  const workspace = await makeWorkspace();
  await expect(
    setSchedule(workspace.owner, (await makeKey(workspace)).id, { schedule: "30_days" }),
  ).rejects.toThrow(/Add a destination/);
  const stored = await makeStoredKey(makePlace);
  await expect(setSchedule(stored.owner, stored.key.id, { schedule: "before_expiry" })).rejects.toThrow(
    /never expires/,
  );
  await updateKey(stored.owner, stored.key.id, { disabled: true });
  expect(await rotate(stored)).toBe(stored.key.id);
});

test("the old key is revoked only once the new one is in use and the old has been quiet", async () => {
  const stored = await makeStoredKey(makePlace);
  await recordCalls(stored.key.id, ...WEB, every(10 * MINUTE_MS, 9 * DAY_MS));
  const newKeyId = await rotate(stored);
  await pass(2 * HOUR_MS);
  expect(await statusOf(stored)).toBe("active");

  await recordCalls(stored.key.id, ...WEB, [Date.now()]);
  await recordCalls(newKeyId, ...WEB, [Date.now() + 1000]);
  await pass(2 * HOUR_MS);
  expect(await statusOf(stored)).toBe("active");
  await pass(HOUR_MS);
  expect(await getKey(stored.owner, stored.key.id)).toMatchObject({
    status: "revoked",
    revoked_reason: `Rotated to ${newKeyId}`,
  });
  expect(await noticesOf(stored.workspace, "rotation.finished")).toHaveLength(1);
});

test.each([
  ["known for a month", 28],
  ["seen only once", 0],
])("a weekly job, %s, is not cut off behind steady traffic from the same address", async (_name, days) => {
  const stored = await makeStoredKey(makePlace);
  await recordCalls(stored.key.id, ...WEB, every(10 * MINUTE_MS, 29 * DAY_MS));
  await recordCalls(stored.key.id, ...REPORT, every(7 * DAY_MS, days * DAY_MS, Date.now() - DAY_MS));
  const newKeyId = await rotate(stored);
  await recordCalls(newKeyId, ...WEB, [Date.now()]);
  await pass(6 * DAY_MS + HOUR_MS);
  expect(await getRotation(stored.owner, stored.key.id)).toMatchObject({
    old_key_activity: "paused",
    callers: [
      { user_agent: "curl/8.5", status: "not_seen" },
      { user_agent: "shop/2.1", status: "moved" },
    ],
  });
  expect(await noticesOf(stored.workspace, "rotation.stalled")).toEqual([]);
  await recordCalls(newKeyId, ...REPORT, [Date.now()]);
  await pass(MINUTE_MS);
  expect(await statusOf(stored)).toBe("revoked");
});

test("a monthly job is waited for on the strength of usage figures alone", async () => {
  const stored = await makeStoredKey(makePlace);
  await recordCalls(stored.key.id, ...REPORT, every(30 * DAY_MS, 30 * DAY_MS, Date.now() - DAY_MS));
  await db().keyCaller.deleteMany({ where: { keyId: stored.key.id } });
  await rollUpUsage();
  await recordCalls(await rotate(stored), ...WEB, [Date.now()]);
  await pass(30 * DAY_MS - HOUR_MS);
  expect(await statusOf(stored)).toBe("active");
});

test("a caller that never moves keeps the old key alive, and is named to the owners once a week", async () => {
  const stored = await makeStoredKey(makePlace);
  const newKeyId = await rotate(stored);
  await recordCalls(newKeyId, ...WEB, [Date.now()]);
  for (let day = 1; day <= 9; day++) {
    await recordCalls(stored.key.id, ...REPORT, every(6 * HOUR_MS, DAY_MS, Date.now() + DAY_MS - HOUR_MS));
    await pass(DAY_MS + 1000);
  }
  expect(await statusOf(stored)).toBe("active");
  const notices = await noticesOf(stored.workspace, "rotation.stalled");
  expect(notices).toHaveLength(2);
  expect(notices[0].facts).toContainEqual({
    label: "Still sends the old key",
    value: "203.0.113.10 (curl/8.5)",
  });
});

test("the old key stays while one of two destinations still holds it", async () => {
  const stored = await makeStoredKey(makePlace);
  const broken = await makePlace("vault", stored.key.secret);
  const { id } = await addDestination(stored.owner, stored.key.id, broken.form);
  broken.endCredential();
  await recordCalls(await rotate(stored), ...WEB, [Date.now()]);
  await deliverSecret(id);
  await pass(9 * DAY_MS);
  expect(await statusOf(stored)).toBe("active");
  expect(await noticesOf(stored.workspace, "rotation.stalled")).toMatchObject([
    { body: expect.stringContaining(broken.form.path) },
  ]);
});

test.each(["30_days", "before_expiry"])(
  "cancelled before delivery, a rotation (%s) is undone and does not start again",
  async (schedule) => {
    const stored = await makeStoredKey(makePlace, "vault", {
      expires_at: new Date(Date.now() + 10 * DAY_MS).toISOString(),
    });
    const { owner, key, place, destinationId } = stored;
    await backdate(key, 40);
    await setSchedule(owner, key.id, { schedule });
    await pass(0);
    const newKeyId = await successorOf(stored);
    await cancelRotation(owner, key.id);
    await deliverSecret(destinationId);
    await pass(DAY_MS);
    expect([await place.read(), await successorOf(stored)]).toEqual([key.secret, null]);
    expect(await getKey(owner, newKeyId)).toMatchObject({ status: "revoked" });
  },
);

test("cancelled after delivery, it leaves both keys working unless the owner insists", async () => {
  const stored = await makeStoredKey(makePlace);
  const { owner, key } = stored;
  const newKeyId = await rotate(stored);
  await recordCalls(newKeyId, ...WEB, [Date.now()]);
  await cancelRotation(owner, key.id);
  await pass(DAY_MS);
  expect([await statusOf(stored), (await getKey(owner, newKeyId)).status]).toEqual(["active", "active"]);
  await cancelRotation(owner, key.id, { revoke_delivered_key: true });
  expect([await statusOf(stored), (await getKey(owner, newKeyId)).status]).toEqual(["active", "revoked"]);
});

test("cancelled while its write is on the way, it keeps the new key", async () => {
  const stored = await makeStoredKey(makePlace);
  const writing = stored.place.store.holdRequest(stored.place.writes);
  const rotating = rotate(stored);
  await writing.reached;
  await cancelRotation(stored.owner, stored.key.id);
  await writing.release();
  expect(await getKey(stored.owner, await rotating)).toMatchObject({
    status: "active",
    replaces: stored.key.id,
  });
});
