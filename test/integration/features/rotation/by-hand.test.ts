import { afterEach, expect, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { getKey } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { listAbandonedKeys } from "@/lib/features/rotation/list-abandoned-keys";
import { rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import { useApi } from "@/test/support/api";
import { settableClock } from "@/test/support/clock";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { leak, noticesOf, recordCalls } from "@/test/support/rotation";

const api = useApi();
afterEach(() => vi.unstubAllGlobals());

async function startRotation(graceDays) {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace);
  const fresh = await rotateAndDeliver(workspace.owner, old.id, {
    grace_seconds: (graceDays * DAY_MS) / 1000,
  });
  const cancel = (key = old, token = workspace.adminKey) =>
    api.post(`/v1/keys/${key.id}/cancel-rotation`, token);
  return { workspace, owner: workspace.owner, old, fresh, cancel };
}

test("the API says which callers have moved", async () => {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace);
  const path = `/v1/keys/${old.id}/rotation`;
  expect((await api.get(path, workspace.adminKey)).status).toBe(404);
  const callers = [1, 2, 3, 4, 5].map((number) => ({
    ip: `203.0.113.${number}`,
    user_agent: `worker/${number}`,
  }));
  for (const caller of callers) await api.verify(old.secret, caller);
  const fresh = await rotateAndDeliver(workspace.owner, old.id);
  for (const caller of callers.slice(0, 4)) await api.verify(fresh.secret, caller);

  const { body } = await api.get(path, workspace.adminKey);
  expect(body).toMatchObject({
    new_key_id: fresh.id,
    new_key_in_use: true,
    old_key_activity: "busy",
    automatic: false,
  });
  expect(body.callers).toMatchObject([
    { ...callers[4], last_used_new_key_at: null },
    ...callers.slice(0, 4).map((caller) => ({ ...caller, status: "moved" })),
  ]);
});

test("cancelling revokes the new key and its own successors, and lifts the old key's deadline", async () => {
  const { owner, old, fresh, cancel } = await startRotation(1);
  const third = await rotateAndDeliver(owner, fresh.id);
  expect((await cancel(third)).status).toBe(409);
  expect((await cancel(old, old.secret)).status).toBe(403);
  expect(await cancel()).toMatchObject({
    status: 200,
    body: { id: old.id, status: "active", grace_ends_at: null },
  });
  for (const { secret } of [fresh, third]) expect((await api.verify(secret)).body.error.code).toBe("revoked");
  expect((await cancel()).status).toBe(409);

  settableClock().set(Date.now() + 2 * DAY_MS);
  await runJob("key-expiry");
  expect(await getKey(owner, old.id)).toMatchObject({ status: "active" });
});

test("a rotation cannot be cancelled once the old key has ended", async () => {
  const { fresh, cancel } = await startRotation(0);
  expect((await cancel()).status).toBe(409);
  expect((await api.verify(fresh.secret)).status).toBe(200);
});

test.each([
  ["revoked", ({ owner, fresh }) => revokeKey(owner, fresh.id)],
  ["disabled", ({ owner, fresh }) => updateKey(owner, fresh.id, { disabled: true })],
  [
    "expired",
    ({ fresh }) => db().apiKey.update({ where: { id: fresh.id }, data: { expiresAt: new Date() } }),
  ],
  ["unclaimed", ({ fresh }) => leak(fresh.secret)],
])(
  "when the new key is %s, the old key's deadline is shown, warned of, and can be lifted",
  async (status, abandon) => {
    const rotation = await startRotation(10);
    const { workspace, owner, old, cancel } = rotation;
    expect(await listAbandonedKeys(owner, "live")).toEqual([]);
    await abandon(rotation);
    expect(await listAbandonedKeys(owner, "live")).toMatchObject([{ id: old.id }]);

    const clock = settableClock();
    const start = Date.now();
    const counts = [];
    for (const days of [0, 1, 3.1, 9.1, 9.99]) {
      clock.set(start + days * DAY_MS);
      await runJob("key-expiry");
      counts.push((await noticesOf(workspace, "rotation.stalled")).length);
    }
    expect(counts).toEqual([1, 1, 2, 3, 4]);
    expect((await noticesOf(workspace, "rotation.stalled"))[0].body).toContain(
      `Its replacement is ${status}`,
    );
    clock.set(start);
    expect((await cancel()).body).toMatchObject({ status: "active", grace_ends_at: null });
    expect(await listAbandonedKeys(owner, "live")).toEqual([]);
  },
);

test("a deadline is warned of if a caller has not moved by its last day, and not if all have", async () => {
  const [late, done] = [await startRotation(7), await startRotation(7)];
  const clock = settableClock();
  await recordCalls(done.old.id, "203.0.113.9", "cron", [Date.now()]);
  await recordCalls(done.fresh.id, "203.0.113.9", "cron", [Date.now() + HOUR_MS]);
  for (const [days, expected] of [
    [5.9, 0],
    [0.2, 1],
    [0.2, 1],
  ]) {
    clock.set(Date.now() + days * DAY_MS);
    await recordCalls(late.old.id, "203.0.113.9", "cron", [Date.now()]);
    await runJob("key-expiry");
    expect(await noticesOf(late.workspace, "rotation.stalled")).toHaveLength(expected);
  }
  expect(await noticesOf(done.workspace, "rotation.stalled")).toEqual([]);
});
