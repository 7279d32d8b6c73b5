import { afterEach, expect, test, vi } from "vitest";
import { db, transaction } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { changeKeys } from "@/lib/features/bulk-keys/change-keys";
import { warnOfOrphanedDestinations } from "@/lib/features/destinations/check-destinations";
import { deliverSecret } from "@/lib/features/destinations/deliver-secret";
import { lockDestinations } from "@/lib/features/destinations/load-destinations";
import { lockAuthority } from "@/lib/features/keys/acting-key";
import { loadKey, lockKey } from "@/lib/features/keys/load-key";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { cancelRotation } from "@/lib/features/rotation/cancel-rotation";
import { findReplacedKeys } from "@/lib/features/rotation/find-replaced-keys";
import { finishRotations } from "@/lib/features/rotation/finish-rotations";
import { deliverNewKey, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { setSchedule } from "@/lib/features/rotation/schedule";
import { startDueRotations } from "@/lib/features/rotation/start-due-rotations";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { leaveWorkspace } from "@/lib/features/workspaces/remove-member";
import { useApi } from "@/test/support/api";
import { useSecretStores } from "@/test/support/destinations";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { backdate, idOf, leak, makeStoredKey, noticesOf } from "@/test/support/rotation";

const api = useApi();
const makePlace = useSecretStores(["vault"]);
afterEach(() => vi.unstubAllGlobals());

const outcomeOf = async (secret) => (await api.verify(secret)).body.error?.code ?? "ok";

/** Someone with the workspace's admin key rotates a stored key from a new address, and leaves the old one no time. */
async function stealByRotating({ autoRevokeLeaks }) {
  const stored = await makeStoredKey(makePlace);
  const { workspace, key } = stored;
  await db().workspace.update({ where: { id: workspace.id }, data: { autoRevokeLeaks } });
  const reply = await api.post(`/v1/keys/${key.id}/rotate`, workspace.adminKey, { grace_seconds: 0 });
  return { ...stored, stolen: reply.body, adminId: idOf(workspace.adminKey) };
}

test("a thief's rotation that is still being delivered is overtaken by a key that works", async () => {
  const { workspace, place, destinationId, stolen } = await stealByRotating({ autoRevokeLeaks: true });
  await leak(workspace.adminKey);
  await deliverSecret(destinationId);
  expect([await outcomeOf(stolen.secret), await outcomeOf(await place.read())]).toEqual(["disabled", "ok"]);
});

test("revoking a leaked admin key in the ordinary way leaves no destination with a key that it disabled", async () => {
  const { workspace, place, destinationId, stolen, adminId } = await stealByRotating({
    autoRevokeLeaks: false,
  });
  await deliverSecret(destinationId);
  await leak(workspace.adminKey);
  expect((await api.call("DELETE", `/v1/keys/${adminId}`, { key: workspace.adminKey })).status).toBe(200);
  await deliverSecret(destinationId);
  expect([await outcomeOf(stolen.secret), await outcomeOf(await place.read())]).toEqual(["disabled", "ok"]);
});

test("a key that is revoked together with the leaked admin key gets no replacement", async () => {
  const { workspace, owner, stolen, adminId } = await stealByRotating({ autoRevokeLeaks: false });
  await leak(workspace.adminKey);
  const keysBefore = await db().apiKey.count({ where: { workspaceId: workspace.id } });
  await changeKeys(owner, { ids: [adminId, stolen.id], action: "revoke" });
  expect(await db().apiKey.count({ where: { workspaceId: workspace.id } })).toBe(keysBefore);
});

test("a replacement that is claimed also goes to the key's destinations", async () => {
  const { workspace, owner, key, place, destinationId } = await makeStoredKey(makePlace);
  await updateKey(owner, key.id, { disabled: true });
  await leak(key.secret);
  const { replaced_by: replacementId } = await getKey(owner, key.id);
  await updateKey(owner, replacementId, { disabled: false });
  const { body: claimed } = await api.post(`/v1/keys/${replacementId}/claim`, workspace.adminKey);
  await deliverSecret(destinationId);
  expect(await place.read()).toBe(claimed.secret);
});

test("a leak shortly before the expiry does not shorten the lives of the keys that follow", async () => {
  const expiry = new Date(Date.now() + 2 * DAY_MS).toISOString();
  const { owner, key, place, destinationId } = await makeStoredKey(makePlace, "vault", {
    expires_at: expiry,
  });
  await backdate(key, 88);
  await setSchedule(owner, key.id, { schedule: "before_expiry" });
  await leak(key.secret);
  await startDueRotations();
  await deliverSecret(destinationId);
  const renewed = await getKey(owner, idOf(await place.read()));
  expect((Date.parse(renewed.expires_at) - Date.now()) / DAY_MS).toBeCloseTo(90, 1);
});

test("when the owner who set up a destination leaves, the others are told which key it still holds", async () => {
  const { workspace, owner, key } = await makeStoredKey(makePlace);
  await makeMember(workspace, "owner");
  await leaveWorkspace(owner);
  await warnOfOrphanedDestinations();
  expect(await noticesOf(workspace, "destination.failing")).toMatchObject([
    { body: expect.stringContaining(`${key.id}. If they can read it, rotate the key`) },
  ]);
});

test("a key counts as replaced only while a key after it has not ended", async () => {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const replaced = async () => findReplacedKeys(owner, (await listKeys(owner)).data);
  const first = await makeKey(workspace, { scopes: ["scrape"] });
  const second = await rotateAndDeliver(owner, first.id);
  const third = await rotateAndDeliver(owner, second.id);
  await revokeKey(owner, second.id);
  expect(await replaced()).toEqual(new Set([first.id, second.id]));
  await revokeKey(owner, third.id);
  expect(await replaced()).toEqual(new Set());
});

/** Runs `rival` between the two halves of a transaction, until it waits for a lock. A deadlock fails one of them. */
async function interleave(firstHalf, rival, secondHalf) {
  let outcome;
  await transaction(async (tx) => {
    await firstHalf(tx);
    outcome = rival().catch((error) => error);
    const waiting = () =>
      db()
        .$queryRaw`SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await expect.poll(waiting, { timeout: 20_000 }).not.toEqual([]);
    await secondHalf(tx);
  });
  return outcome;
}

test.each([
  ["finishing", () => finishRotations(), { failed: 0 }],
  ["cancelling", ({ owner, key }) => cancelRotation(owner, key.id), { status: "active" }],
])("%s a rotation takes turns with a change that locks the new key first", async (_name, run, expected) => {
  const stored = await makeStoredKey(makePlace);
  const { workspace, owner, key } = stored;
  const newKeyId = await deliverNewKey(owner, key.id);
  const lockNewKey = async (tx) => {
    await lockAuthority(tx, workspace.id);
    await lockKey(tx, owner, newKeyId);
  };
  const outcome = await interleave(
    lockNewKey,
    () => run(stored),
    (tx) => lockKey(tx, owner, key.id),
  );
  expect(outcome).toMatchObject(expected);
});

test("deleting a workspace takes turns with a delivery", async () => {
  const { workspace, owner, key, destinationId } = await makeStoredKey(makePlace);
  await deliverNewKey(owner, key.id);
  const { name } = await db().workspace.findUniqueOrThrow({ where: { id: workspace.id } });
  const outcome = await interleave(
    async (tx) => {
      await lockDestinations(tx, await loadKey(tx, owner, key.id));
      await tx.secretDelivery.updateMany({ where: { destinationId }, data: { attempts: 1 } });
    },
    () => deleteWorkspace(owner, { confirm_name: name }),
    (tx) => tx.keyDestination.update({ where: { id: destinationId }, data: { busyUntil: new Date() } }),
  );
  expect(outcome).toBeUndefined();
  expect(await db().secretDelivery.count({ where: { destinationId } })).toBe(0);
});
