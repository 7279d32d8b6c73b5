import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { claimKey } from "@/lib/features/keys/claim-key";
import { getKey } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { mintToken } from "@/lib/features/keys/token";
import { resolveLeak, revokeLeakedKey } from "@/lib/features/leaks/incidents/handle-leak";
import { getLeak, listLeaks, listOpenLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { useApi } from "../../../support/api";
import { makeKey, makeMember, makeWorkspace } from "../../../support/fixtures";
import { keyToLeak, publishLocally as publish } from "../../../support/leaks/scanning";

const api = useApi();

const replacementsOf = (key) => db().apiKey.count({ where: { replacesId: key.id } });
const alertsOf = (key) =>
  db().notification.findMany({ where: { workspaceId: key.workspace.id, type: "key.leaked" } });
const auditOf = async (key) =>
  (await db().auditEntry.findMany({ where: { targetId: key.id }, orderBy: { sequence: "asc" } })).map(
    ({ action }) => action,
  );

test("the replacement has the same restrictions and shares the ceiling; its secret comes once", async () => {
  const expires_at = new Date(Date.now() + 86_400_000).toISOString();
  const key = await keyToLeak({
    scopes: ["scrape", "serp"],
    ip_allowlist: ["203.0.113.0/24"],
    credit_ceiling: 10,
    expires_at,
  });
  const { owner } = key.workspace;
  await api.verify(key.secret, { cost: 7 });
  await publish(key.secret);

  const { replacement_key_id } = await key.leak();
  const { name, project_id, scopes, ip_allowlist } = key;
  expect(await getKey(owner, replacement_key_id)).toMatchObject({
    name,
    project_id,
    scopes,
    ip_allowlist,
    expires_at,
    credits_used: 7,
  });
  const { secret } = await claimKey(owner, replacement_key_id);
  await expect(claimKey(owner, replacement_key_id)).rejects.toMatchObject({ code: "conflict" });
  expect((await api.verify(secret, { cost: 4 })).body.error.code).toBe("key_ceiling_exceeded");
  expect((await api.verify(secret, { cost: 3 })).status).toBe(200);
});

test("a token that only shares a key's id, and a test key, change nothing", async () => {
  const key = await keyToLeak();
  const testKey = await makeKey(key.workspace, { mode: "test" });
  await publish(`${mintToken("live", key.id)} ${testKey.secret}`);
  expect((await listLeaks(key.workspace.owner)).data).toEqual([]);
  expect([await key.currentStatus(), (await getKey(key.workspace.owner, testKey.id)).status]).toEqual([
    "active",
    "active",
  ]);
});

test("sources at once make one incident, and finding it again adds only sightings", async () => {
  const key = await keyToLeak();
  const find = (source) =>
    respondToLeak(sha256Hex(key.secret), { source, foundBy: "scan", url: `https://${source}.example/1` });
  await Promise.all(["npm", "pypi", "gists", "npm", "pypi"].map(find));
  await resolveLeak(key.workspace.owner, (await key.leak()).id);
  await find("pastebin");

  expect(await key.leak()).toMatchObject({ status: "resolved", sighting_count: 4 });
  expect(await auditOf(key)).toEqual(["key.created", "key.revoked", "key.leaked"]);
  expect([await replacementsOf(key), (await alertsOf(key)).length]).toEqual([1, 1]);
});

test("if the alert cannot be written, none of the response is", async () => {
  const key = await keyToLeak();
  await db().$executeRaw`ALTER TABLE notifications ADD CONSTRAINT refuse_all CHECK (false) NOT VALID`;
  await expect(publish(key.secret)).rejects.toThrow();
  await db().$executeRaw`ALTER TABLE notifications DROP CONSTRAINT refuse_all`;
  expect([
    await key.currentStatus(),
    await key.leak(),
    await replacementsOf(key),
    await auditOf(key),
  ]).toEqual(["active", undefined, 0, ["key.created"]]);
});

describe("a key that was not simply active", () => {
  test("already revoked: on record, with no replacement and no alert", async () => {
    const key = await keyToLeak();
    await revokeKey(key.workspace.owner, key.id, { reason: "Retired" });
    await publish(key.secret);
    expect(await key.leak()).toMatchObject({
      response: "already_revoked",
      status: "resolved",
      replacement_key_id: null,
    });
    expect([(await getKey(key.workspace.owner, key.id)).revoked_reason, await alertsOf(key)]).toEqual([
      "Retired",
      [],
    ]);
  });

  test.each([
    ["rotate", ({ id, secret }) => api.post(`/v1/keys/${id}/rotate`, secret, {})],
    ["rotate and end", ({ id, secret }) => api.post(`/v1/keys/${id}/rotate`, secret, { grace_seconds: 0 })],
    ["revoke", ({ id, secret }) => api.delete(`/v1/keys/${id}`, secret)],
  ])("an admin key that was used to %s itself stays open, with a warning", async (_, retire) => {
    const key = await keyToLeak({ scopes: ["admin"] });
    expect((await retire(key)).status).toBeLessThan(300);
    await publish(key.secret);
    expect(await key.leak()).toMatchObject({ status: "open", key_status: "revoked" });
    expect(await alertsOf(key)).toMatchObject([{ body: expect.stringContaining("If that was not you") }]);
  });

  test("expired: revoked so that it cannot be extended, with no replacement", async () => {
    const key = await keyToLeak();
    await db().apiKey.update({ where: { id: key.id }, data: { expiresAt: new Date(Date.now() - 1000) } });
    await publish(key.secret);
    expect(await key.leak()).toMatchObject({ key_status: "revoked", replacement_key_id: null });
    expect(await alertsOf(key)).toMatchObject([{ body: expect.stringContaining("already expired") }]);
  });

  test("rotated twice: revoked, and the living successor is its replacement", async () => {
    const key = await keyToLeak();
    const second = await rotateKey(key.workspace.owner, key.id);
    const third = await rotateKey(key.workspace.owner, second.id, { grace_seconds: 0 });
    await publish(key.secret);
    expect(await key.leak()).toMatchObject({
      key_status: "revoked",
      replacement_key_id: third.id,
      replacement_key_status: "active",
    });
    expect(await replacementsOf(key)).toBe(1);
  });

  test.each(["old first", "new first"])(
    "published together with its successor, %s: one key is left waiting",
    async (order) => {
      const key = await keyToLeak();
      const successor = await rotateKey(key.workspace.owner, key.id);
      for (const { secret } of order === "old first" ? [key, successor] : [successor, key])
        await publish(secret);
      const waiting = await db().apiKey.findMany({
        where: { workspaceId: key.workspace.id, tokenDigest: null },
      });
      expect(waiting).toMatchObject([{ replacesId: successor.id }]);
    },
  );
});

test("with automatic revocation off, owners are alerted and revoke it themselves", async () => {
  const key = await keyToLeak();
  const { owner, id: workspaceId } = key.workspace;
  await db().workspace.update({ where: { id: workspaceId }, data: { autoRevokeLeaks: false } });
  await publish(key.secret);
  const [leak] = await listOpenLeaks(owner);
  expect(leak).toMatchObject({ response: "alerted", key_status: "active", replacement_key_id: null });
  expect(await auditOf(key)).toEqual(["key.created", "key.leaked"]);
  expect(await alertsOf(key)).toMatchObject([{ action: "Revoke the key", path: `/leaks/${leak.id}` }]);
  await expect(resolveLeak(owner, leak.id)).rejects.toMatchObject({ code: "conflict" });

  await Promise.all([revokeLeakedKey(owner, leak.id), revokeLeakedKey(owner, leak.id)]);
  expect(await key.leak()).toMatchObject({ key_status: "revoked", replacement_key_status: "unclaimed" });
  expect(await replacementsOf(key)).toBe(1);
  await Promise.all([resolveLeak(owner, leak.id), resolveLeak(owner, leak.id)]);
  expect([await listOpenLeaks(owner), await auditOf(leak)]).toEqual([[], ["leak.resolved"]]);
});

test("what a publisher wrote cannot stop the response or become a link", async () => {
  const key = await keyToLeak();
  await publish(key.secret, {
    title: `\0\ud800\n${"x".repeat(5000)}`,
    path: `${btoa(key.secret)}.txt`,
    url: "javascript:alert(1)",
    diffUrl: `https://user:password@example.com/?key=${key.secret}`,
    publishedAt: "+275760-09-13T00:00:00Z",
  });
  const leak = await key.leak();
  expect(leak).toMatchObject({
    key_status: "revoked",
    source_url: null,
    diff_url: `https://example.com/?key=${key.hint.replace("…", "...")}`,
  });
  expect(leak.path).toContain(key.hint);
  expect(leak.title.length).toBeLessThan(510);
  expect(Date.parse(leak.published_at)).toBeLessThanOrEqual(Date.now());
});

describe("who may see and do what", () => {
  test("keys of two workspaces on one line: neither learns of the other", async () => {
    const [ours, theirs] = [await keyToLeak(), await keyToLeak()];
    await publish(`["${ours.secret}", "${theirs.secret}"]`);
    const { owner, adminKey } = ours.workspace;
    const { id } = await theirs.leak();

    const shown = JSON.stringify([
      await getLeak(owner, (await ours.leak()).id),
      (await alertsOf(ours)).map(({ data }) => data),
    ]);
    expect(shown).not.toContain(theirs.id.slice("key_".length));
    expect((await api.get("/v1/leaks", adminKey)).body.data.map((leak) => leak.key_id)).toEqual([ours.id]);
    expect((await api.get(`/v1/leaks?key_id=${theirs.id}`, adminKey)).body.data).toEqual([]);
    expect((await api.get(`/v1/leaks/${id}`, adminKey)).status).toBe(404);
    for (const operation of [getLeak, revokeLeakedKey, resolveLeak]) {
      await expect(operation(owner, id)).rejects.toMatchObject({ code: "not_found" });
    }
  });

  test("members read, owners act, and a test key sees nothing", async () => {
    const key = await keyToLeak();
    await publish(key.secret);
    const developer = await makeMember(key.workspace, "developer");
    const [{ id }] = await listOpenLeaks(developer);
    for (const operation of [revokeLeakedKey, resolveLeak]) {
      await expect(operation(developer, id)).rejects.toMatchObject({ code: "forbidden" });
    }
    const [testKey, narrowKey] = [
      await makeKey(key.workspace, { mode: "test" }),
      await makeKey(key.workspace, { scopes: ["scrape"] }),
    ];
    expect((await api.get("/v1/leaks", testKey.secret)).body.data).toEqual([]);
    expect((await api.get(`/v1/leaks/${id}`, testKey.secret)).status).toBe(404);
    expect((await api.get("/v1/leaks", narrowKey.secret)).body.error.code).toBe("insufficient_scope");
  });
});

test("GET /v1/leaks pages newest first and filters by status", async () => {
  const workspace = await makeWorkspace();
  const keys = [];
  for (let count = 0; count < 3; count++) {
    keys.unshift(await keyToLeak({}, workspace));
    await publish(keys[0].secret);
  }
  await resolveLeak(workspace.owner, (await keys[1].leak()).id);
  const list = async (query) => (await api.get(`/v1/leaks?${query}`, workspace.adminKey)).body;
  const first = await list("limit=2");
  const second = await list(`limit=2&cursor=${first.next_cursor}`);
  expect([...first.data, ...second.data].map((leak) => leak.key_id)).toEqual(keys.map((key) => key.id));
  expect(second.next_cursor).toBeNull();
  expect((await list("status=Resolved")).data.map((leak) => leak.key_id)).toEqual([keys[1].id]);
  expect((await list("status=closed")).error.code).toBe("invalid_request");
});
