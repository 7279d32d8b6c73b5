import { expect, test } from "vitest";
import { db, inOneTransaction } from "@/lib/base/db/client";
import { readToken } from "@/lib/features/keys/token";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { createWorkspace } from "@/lib/features/workspaces/create-workspace";
import { deleteWorkspace, previewDeletion } from "@/lib/features/workspaces/delete-workspace";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { useApi } from "@/test/support/api";
import { balanceOf, makeKey, makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { queuedTasks } from "@/test/support/jobs";
import { makeStranger, signInDevice } from "@/test/support/people";

const api = useApi();
const remove = (actor) => deleteWorkspace(actor, { confirm_name: " example " });

test("the wrong name deletes nothing", async () => {
  const workspace = await makeWorkspace();
  await expect(deleteWorkspace(workspace.owner, { confirm_name: "Other" })).rejects.toMatchObject({
    code: "invalid_request",
  });
  expect((await api.get("/v1/workspace", workspace.adminKey)).status).toBe(200);
});

test("deleting ends its keys, members, invitations and billing, and no other workspace's", async () => {
  const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
  const device = await signInDevice(await makeMember(workspace, "viewer"));
  await inviteMembers(workspace.owner, { emails: uniqueEmail(), role: "viewer" });
  await api.verify(workspace.adminKey);
  expect(await previewDeletion(workspace.owner)).toEqual({
    active_keys: 1,
    requests_last_hour: 1,
    members: 2,
    balance: 999,
  });

  await remove(workspace.owner);
  expect((await api.verify(workspace.adminKey)).body.error).toMatchObject({
    code: "revoked",
    reason: "The workspace was deleted",
  });
  expect((await device.person()).workspaces).toEqual([]);
  expect(await db().invitation.count({ where: { workspaceId: workspace.id } })).toBe(0);
  expect(await queuedTasks()).toContainEqual(
    expect.objectContaining({ payload: { workspaceId: workspace.id } }),
  );
  expect(
    await db().auditEntry.count({ where: { workspaceId: workspace.id, action: "workspace.deleted" } }),
  ).toBe(1);
  expect((await api.verify(other.adminKey)).status).toBe(200);
});

test("no key made or rotated during the deletion survives it", async () => {
  for (let round = 0; round < 5; round++) {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace);
    const racers = [makeKey(workspace), rotateKey(workspace.owner, key.id, {}), makeKey(workspace)];
    await Promise.all([Promise.allSettled(racers), remove(workspace.owner)]);
    expect(await db().apiKey.count({ where: { workspaceId: workspace.id, revokedAt: null } })).toBe(0);
  }
});

test("the only key, rotated with no grace while the deletion waits for it, leaves no successor", async () => {
  const { owner, adminKey } = await makeWorkspace();
  let rotated, commit;
  const underWay = new Promise((resolve) => (rotated = resolve));
  const rotation = inOneTransaction(async () => {
    rotated(await rotateKey(owner, readToken(adminKey).keyId, { grace_seconds: 0 }));
    await new Promise((resolve) => (commit = resolve));
  });
  const successor = await underWay;
  const deletion = remove(owner);
  const waiting = () =>
    db()
      .$executeRaw`SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'`;
  await expect.poll(waiting).toBeGreaterThan(0);
  commit();
  await Promise.all([rotation, deletion]);
  expect((await api.verify(successor.secret)).body.error?.code).toBe("revoked");
});

test("the preview counts the last hour's requests from usage, not from the log", async () => {
  const { id, owner, adminKey } = await makeWorkspace();
  await Promise.all([api.verify(adminKey), api.verify(adminKey)]);
  await db().requestLog.deleteMany({ where: { workspaceId: id } });
  expect((await previewDeletion(owner)).requests_last_hour).toBe(2);
});

test("deleting and creating again moves the free allowance without minting credits", async () => {
  const { userId, email } = await makeStranger();
  const create = () => createWorkspace({ userId, email, ip: null }, { name: "Example" });
  const first = await create();
  expect(await balanceOf(first)).toBe(1000);
  expect(await balanceOf(await create())).toBe(0);

  await remove({ kind: "user", workspaceId: first.id, userId, email, role: "owner", ip: null });
  const next = await create();
  expect(await balanceOf(next)).toBe(0);
  expect(await db().wallet.findUnique({ where: { freeUserId: userId } })).toMatchObject({
    workspaceId: next.id,
  });
});
