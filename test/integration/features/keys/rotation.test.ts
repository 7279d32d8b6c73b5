import { expect, test } from "vitest";
import { db, transaction } from "@/lib/base/db/client";
import { createReplacement } from "@/lib/features/keys/create-replacement";
import { endGracePeriods } from "@/lib/features/keys/end-grace-periods";
import { lockKey } from "@/lib/features/keys/load-key";
import { getKey } from "@/lib/features/keys/read-keys";
import { useApi } from "@/test/support/api";
import { countOutcomes } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();
const rotate = (workspace, key, body?) => api.post(`/v1/keys/${key.id}/rotate`, workspace.adminKey, body);
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

test("the new key has the old one's restrictions, and the two share one ceiling", async () => {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace, {
    scopes: ["scrape"],
    credit_ceiling: 30,
    ip_allowlist: "203.0.113.0/24",
    expires_at: inSeconds(3600),
  });
  await api.verify(old.secret, { cost: 10 });
  const { status, body: fresh } = await rotate(workspace, old);
  const { name, project_id, scopes, ip_allowlist, credit_ceiling, expires_at } = old;
  expect(status).toBe(201);
  expect(fresh).toMatchObject({
    name,
    project_id,
    scopes,
    ip_allowlist,
    credit_ceiling,
    expires_at,
    replaces: old.id,
    credits_used: 10,
  });

  const replies = await Promise.all(
    Array.from({ length: 60 }, (_, index) => api.verify((index % 2 ? old : fresh).secret)),
  );
  expect(countOutcomes(replies)).toEqual({ ok: 20, key_ceiling_exceeded: 40 });
  await api.patch(`/v1/keys/${fresh.id}`, workspace.adminKey, { credit_ceiling: 31 });
  expect(await getKey(workspace.owner, old.id)).toMatchObject({
    status: "active",
    credit_ceiling: 31,
    replaced_by: fresh.id,
  });
});

test("a grace period ends the old key with no job, and the job then only writes down what already held", async () => {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace);
  const { body: fresh } = await rotate(workspace, old, { grace_seconds: 0 });
  const shown = await getKey(workspace.owner, old.id);
  const refusal = { code: "revoked", revoked_at: shown.revoked_at, reason: shown.revoked_reason };
  expect((await api.verify(old.secret)).body.error).toMatchObject(refusal);
  expect((await api.verify(fresh.secret)).status).toBe(200);

  await Promise.all([endGracePeriods(), endGracePeriods()]);
  expect(await getKey(workspace.owner, old.id)).toEqual({ ...shown, credits_used: 1 });
  expect(await db().auditEntry.count({ where: { targetId: old.id, action: "key.revoked" } })).toBe(1);
});

test("the old key works during its grace, which never outlasts its own expiry", async () => {
  const workspace = await makeWorkspace();
  const [lasting, expiring] = [
    await makeKey(workspace),
    await makeKey(workspace, { expires_at: inSeconds(600) }),
  ];
  await rotate(workspace, lasting, { grace_seconds: 3600 });
  const { body: fresh } = await rotate(workspace, expiring, { grace_seconds: 3600, expires_at: null });

  expect((await api.verify(lasting.secret)).status).toBe(200);
  expect((await getKey(workspace.owner, lasting.id)).grace_ends_at > inSeconds(3500)).toBe(true);
  expect(await getKey(workspace.owner, expiring.id)).toMatchObject({
    expires_at: expiring.expires_at,
    grace_ends_at: null,
  });
  expect(fresh.expires_at).toBeNull();
});

test("two rotations at once make one key; revoking it frees the old key for another", async () => {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace);
  const replies = await Promise.all([rotate(workspace, old), rotate(workspace, old)]);
  expect(countOutcomes(replies)).toEqual({ ok: 1, conflict: 1 });
  await api.delete(`/v1/keys/${replies.find(({ status }) => status === 201).body.id}`, workspace.adminKey);
  expect((await rotate(workspace, old)).status).toBe(201);
});

test("rotating an expired key asks for the new expiry, and a revoked key cannot be rotated", async () => {
  const workspace = await makeWorkspace();
  const [expired, revoked] = [await makeKey(workspace), await makeKey(workspace)];
  await db().apiKey.update({ where: { id: expired.id }, data: { expiresAt: inSeconds(-1) } });
  await api.delete(`/v1/keys/${revoked.id}`, workspace.adminKey);
  expect((await rotate(workspace, expired)).body.error.fields).toHaveProperty("expires_at");
  expect((await rotate(workspace, expired, { expires_at: inSeconds(60) })).body.status).toBe("active");
  expect((await rotate(workspace, revoked)).status).toBe(409);
});

test("an unclaimed replacement's secret is minted once, and matches its id", async () => {
  const workspace = await makeWorkspace();
  const old = await makeKey(workspace);
  const waiting = await transaction(async (tx) =>
    createReplacement(tx, workspace.system, await lockKey(tx, workspace.system, old.id)),
  );
  expect(waiting.status).toBe("unclaimed");

  const replies = await Promise.all(
    [1, 2, 3].map(() => api.post(`/v1/keys/${waiting.id}/claim`, workspace.adminKey)),
  );
  expect(countOutcomes(replies)).toEqual({ ok: 1, conflict: 2 });
  const { secret } = replies.find(({ status }) => status === 200).body;
  expect(`key_${secret.slice(8, 14)}`).toBe(waiting.id);
  expect((await api.verify(secret)).body.key_id).toBe(waiting.id);
});
