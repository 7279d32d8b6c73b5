import { afterEach, expect, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { deliverSecret } from "@/lib/features/destinations/deliver-secret";
import { resumeDestination } from "@/lib/features/destinations/manage-destination";
import { getKey } from "@/lib/features/keys/read-keys";
import { updateKey } from "@/lib/features/keys/update-key";
import { revokeLeakedKey } from "@/lib/features/leaks/incidents/handle-leak";
import { getLeak } from "@/lib/features/leaks/incidents/read-leaks";
import { deliverNewKey, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { useApi } from "@/test/support/api";
import { settableClock } from "@/test/support/clock";
import { runTasks, useSecretStores } from "@/test/support/destinations";
import { runJob } from "@/test/support/jobs";
import { every, idOf, leak, makeDue, makeStoredKey, noticesOf, recordCalls } from "@/test/support/rotation";

const api = useApi();
const makePlace = useSecretStores(["vault"]);
afterEach(() => vi.unstubAllGlobals());

const outcomeOf = async (secret, caller = {}) => (await api.verify(secret, caller)).body.error?.code ?? "ok";

async function incidentOf({ owner }, secret) {
  return getLeak(owner, (await db().leak.findUniqueOrThrow({ where: { keyId: idOf(secret) } })).id);
}

/** Leaks what the destination holds, and returns what it holds afterwards. */
async function leakAndDeliver({ place, destinationId }) {
  await leak(await place.read());
  await deliverSecret(destinationId);
  return place.read();
}

test("a reported key is replaced at its destination, and the incident says where and who has picked it up", async () => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, key, place } = stored;
  const [web, worker] = [{ ip: "203.0.113.10" }, { ip: "203.0.113.11" }];
  for (const { ip } of [web, worker]) await recordCalls(key.id, ip, "", every(10 * MINUTE_MS, DAY_MS));
  await api.post("/v1/leaks/report", undefined, { tokens: [key.secret] });
  await runTasks();

  const replacement = await place.read();
  expect([await outcomeOf(key.secret, worker), await outcomeOf(replacement, web)]).toEqual(["revoked", "ok"]);
  const { id } = await incidentOf(stored, key.secret);
  expect((await api.get(`/v1/leaks/${id}`, workspace.adminKey)).body).toMatchObject({
    replacement_key_id: idOf(replacement),
    recovery: {
      deliveries: [{ kind: "vault", status: "delivered", place: expect.stringContaining(place.form.path) }],
      callers: [
        { ...worker, status: "still_calling" },
        { ...web, status: "moved" },
      ],
    },
  });
  expect(await noticesOf(workspace, "key.leaked")).toMatchObject([
    {
      title: expect.stringContaining("leaked and was replaced"),
      body: expect.stringContaining(place.form.path),
    },
  ]);
});

test("those who first called after the key was published are not counted as callers to wait for", async () => {
  const stored = await makeStoredKey(makePlace);
  await recordCalls(stored.key.id, "203.0.113.10", "shop", every(HOUR_MS, DAY_MS));
  await recordCalls(stored.key.id, "192.0.2.77", "stranger", [Date.now()]);
  await leak(stored.key.secret, {
    source: "npm",
    foundBy: "scan",
    publishedAt: new Date(Date.now() - HOUR_MS).toISOString(),
  });
  expect((await incidentOf(stored, stored.key.secret)).recovery.callers).toMatchObject([
    { user_agent: "shop" },
  ]);
});

test("a delivered replacement that leaks within a week is revoked, and nothing more is delivered until an owner says so", async () => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, owner, key, place, destinationId } = stored;
  const clock = settableClock();
  const first = await leakAndDeliver(stored);
  clock.set(Date.now() + 7 * DAY_MS - HOUR_MS);
  expect(await leakAndDeliver(stored)).toBe(first);
  expect(await incidentOf(stored, first)).toMatchObject({
    key_status: "revoked",
    replacement_key_status: "unclaimed",
    recovery: { deliveries: [{ status: "paused" }] },
  });
  expect((await noticesOf(workspace, "key.leaked")).at(-1)).toMatchObject({
    title: expect.stringContaining("nothing was delivered"),
    body: expect.stringContaining("may be publishing it"),
  });
  await expect(deliverNewKey(owner, key.id)).rejects.toThrow(/nowhere to go/);

  await resumeDestination(owner, destinationId);
  const deliveredId = await deliverNewKey(owner, key.id);
  await deliverSecret(destinationId);
  expect(idOf(await place.read())).toBe(deliveredId);
  expect(await getKey(owner, deliveredId)).toMatchObject({ status: "active", replaces: idOf(first) });
});

test("one that leaks after a week, or that a schedule delivered, is replaced as usual", async () => {
  const stored = await makeStoredKey(makePlace);
  const clock = settableClock();
  await makeDue(stored);
  await runJob("key-rotation");
  await deliverSecret(stored.destinationId);
  const scheduled = await stored.place.read();
  const first = await leakAndDeliver(stored);
  clock.set(Date.now() + 7 * DAY_MS + HOUR_MS);
  const second = await leakAndDeliver(stored);
  expect(new Set([stored.key.secret, scheduled, first, second]).size).toBe(4);
  expect(await getKey(stored.owner, idOf(second))).toMatchObject({ status: "active" });
});

test("the old key of a rotation leaks: a destination that has the new key is left alone", async () => {
  const stored = await makeStoredKey(makePlace);
  const fresh = await rotateAndDeliver(stored.owner, stored.key.id);
  await deliverSecret(stored.destinationId);
  await leak(stored.key.secret);
  await deliverSecret(stored.destinationId);
  expect(await stored.place.read()).toBe(fresh.secret);
  expect(await getKey(stored.owner, fresh.id)).toMatchObject({ replaced_by: null });
  // That key is now a leak's replacement, so its own leak stops deliveries.
  expect(await leakAndDeliver(stored)).toBe(fresh.secret);
});

test.each([
  ["is still waiting", HOUR_MS],
  ["was given up", 25 * HOUR_MS],
])(
  "the old key of a rotation leaks: a destination whose delivery %s gets a working key at once",
  async (_name, wait) => {
    const stored = await makeStoredKey(makePlace);
    const { owner, key, place, destinationId } = stored;
    const fresh = await rotateAndDeliver(owner, key.id);
    place.store.fail(/./, { status: 429, headers: { "retry-after": "3000" } });
    settableClock().set(Date.now() + wait);
    await deliverSecret(destinationId);
    place.store.recover();
    const held = await leakAndDeliver(stored);
    expect(await getKey(owner, idOf(held))).toMatchObject({ status: "active" });
    expect(await getKey(owner, fresh.id)).toMatchObject({ status: "active" });
    expect(await incidentOf(stored, key.secret)).toMatchObject({ replacement_key_id: idOf(held) });
  },
);

test("a thief rotates a leaked admin key: the destination ends up with a key that the thief never saw", async () => {
  const stored = await makeStoredKey(makePlace, "vault", { scopes: ["admin", "scrape"] });
  const { body: stolen } = await api.post(`/v1/keys/${stored.key.id}/rotate`, stored.key.secret);
  await deliverSecret(stored.destinationId);
  await leak(stored.key.secret);
  await deliverSecret(stored.destinationId);
  expect([await outcomeOf(stolen.secret), await outcomeOf(await stored.place.read())]).toEqual([
    "disabled",
    "ok",
  ]);
});

test("a thief with a leaked admin key rotates another key: its destination gets a working key again", async () => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, key, place, destinationId } = stored;
  const longAgo = new Date(Date.now() - 30 * DAY_MS);
  await db().keyAddress.create({
    data: { keyId: idOf(workspace.adminKey), ip: "203.0.113.10", firstSeenAt: longAgo, lastSeenAt: longAgo },
  });
  const { body: stolen } = await api.post(`/v1/keys/${key.id}/rotate`, workspace.adminKey, {
    grace_seconds: 0,
  });
  await deliverSecret(destinationId);
  await leak(workspace.adminKey);
  await deliverSecret(destinationId);
  expect([await outcomeOf(stolen.secret), await outcomeOf(await place.read())]).toEqual(["disabled", "ok"]);
});

test("with automatic revocation off, delivery waits for the owner's click, and a second click changes nothing", async () => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, owner, key, place, destinationId } = stored;
  await db().workspace.update({ where: { id: workspace.id }, data: { autoRevokeLeaks: false } });
  expect(await leakAndDeliver(stored)).toBe(key.secret);
  const { id } = await incidentOf(stored, key.secret);
  for (let click = 0; click < 2; click++) {
    await revokeLeakedKey(owner, id);
    await deliverSecret(destinationId);
  }
  expect([await outcomeOf(await place.read()), place.store.versionOf(place.form.path)]).toEqual(["ok", 2]);
});

test("a disabled key's replacement waits to be claimed", async () => {
  const stored = await makeStoredKey(makePlace);
  await updateKey(stored.owner, stored.key.id, { disabled: true });
  expect(await leakAndDeliver(stored)).toBe(stored.key.secret);
  expect(await incidentOf(stored, stored.key.secret)).toMatchObject({ replacement_key_status: "unclaimed" });
});

test("a replacement that cannot be delivered raises a critical alert", async () => {
  const stored = await makeStoredKey(makePlace);
  stored.place.endCredential();
  await leakAndDeliver(stored);
  expect(await noticesOf(stored.workspace, "destination.failing")).toMatchObject([{ severity: "critical" }]);
  expect((await incidentOf(stored, stored.key.secret)).recovery.deliveries).toMatchObject([
    { status: "pending", problem: expect.stringContaining("refused the token") },
  ]);
});
