import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { KEY_STATUSES } from "@/lib/features/keys/key-status";
import { keyWithSecretSchema } from "@/lib/features/keys/key-view";
import { listKeys } from "@/lib/features/keys/read-keys";
import { updateKey } from "@/lib/features/keys/update-key";
import { useApi } from "@/test/support/api";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();
const BASIC = { name: "Backend", mode: "live", scopes: ["scrape"] };
const auditOf = (id) => db().auditEntry.findMany({ where: { targetId: id }, orderBy: { sequence: "asc" } });

async function everythingStored() {
  const tables = await db().$queryRaw`SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'`;
  const rows = tables.map(({ tablename }) => db().$queryRawUnsafe(`SELECT t::text FROM "${tablename}" t`));
  return JSON.stringify(await Promise.all(rows));
}

describe("creating", () => {
  test("the secret is shown once and stored nowhere, even when pasted into a name or a reason", async () => {
    const { adminKey } = await makeWorkspace();
    const { status, body: key } = await api.post("/v1/keys", adminKey, BASIC);
    expect(status).toBe(201);
    expect(keyWithSecretSchema.parse(key)).toMatchObject({
      ...BASIC,
      status: "active",
      credit_ceiling: null,
    });
    expect(key.secret).toMatch(/^hd_live_[A-Za-z0-9]{32}$/);
    expect(key.id).toBe(`key_${key.secret.slice(8, 14)}`);

    await api.verify(key.secret, { endpoint: `/items?api_key=${key.secret}` });
    await api.patch(`/v1/keys/${key.id}`, adminKey, { name: key.secret });
    await api.delete(`/v1/keys/${key.id}`, adminKey, { reason: `Found ${key.secret} in a log` });
    expect((await api.get(`/v1/keys/${key.id}`, adminKey)).body).not.toHaveProperty("secret");
    const stored = await everythingStored();
    expect(stored).toContain(key.id);
    expect(stored).not.toContain(key.secret.slice(14));
  });

  test.each([
    [{ ip_allow_list: ["203.0.113.0/24"] }, "ip_allow_list"],
    [{ ip_allowlist: ["203.0.113.0/24", "010.0.0.1"] }, "ip_allowlist"],
    [{ secret: "mine" }, "secret"],
    [{ scopes: [] }, "scopes"],
    [{ scopes: ["root"] }, "scopes.0"],
    [{ name: " " }, "name"],
    [{ mode: undefined }, "mode"],
    [{ credit_ceiling: -1 }, "credit_ceiling"],
    [{ credit_ceiling: "" }, "credit_ceiling"],
    [{ credit_ceiling: 1e20 }, "credit_ceiling"],
    [{ expires_at: "2001-01-01T00:00:00Z" }, "expires_at"],
    [{ expires_at: "03/04/2099" }, "expires_at"],
    [{ project_id: "proj_missing" }, "project_id"],
  ])("%j is named and nothing is saved", async (fields, named) => {
    const workspace = await makeWorkspace();
    const reply = await api.post("/v1/keys", workspace.adminKey, { ...BASIC, ...fields });
    expect([reply.status, Object.keys(reply.body.error.fields)]).toEqual([400, [named]]);
    expect(await db().apiKey.count({ where: { workspaceId: workspace.id } })).toBe(1);
  });
});

describe("editing", () => {
  test("renaming touches neither the last use, the spend nor any restriction", async () => {
    const workspace = await makeWorkspace();
    const restrictions = {
      credit_ceiling: 9,
      ip_allowlist: "203.0.113.7",
      expires_at: "2099-01-01",
      rate_limit: { limit: 5 },
    };
    const key = await makeKey(workspace, restrictions);
    await api.verify(key.secret, { cost: 3 });
    const { body: before } = await api.get(`/v1/keys/${key.id}`, workspace.adminKey);
    expect(before).toMatchObject({ credits_used: 3, last_used_at: expect.any(String) });

    const { body: after } = await api.patch(`/v1/keys/${key.id}`, workspace.adminKey, { name: "Renamed" });
    expect(after).toEqual({ ...before, name: "Renamed" });
  });

  test("null lifts each restriction", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace, {
      credit_ceiling: 0,
      ip_allowlist: "::1",
      expires_at: "2099-01-01",
      rate_limit: { limit: 5 },
    });
    const lifted = { credit_ceiling: null, expires_at: null, rate_limit: null };
    const reply = await api.patch(`/v1/keys/${key.id}`, workspace.adminKey, {
      ...lifted,
      ip_allowlist: null,
    });
    expect(reply.body).toMatchObject({ ...lifted, ip_allowlist: [] });
  });

  test("each change is audited with what differed; no change, no entry", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace, BASIC);
    const path = `/v1/keys/${key.id}`;
    for (const changes of [
      { name: "Backend", credit_ceiling: 5 },
      { credit_ceiling: 5 },
      { disabled: true },
      { disabled: false },
    ]) {
      await api.patch(path, workspace.adminKey, changes);
    }
    const [first, again] = [
      await api.delete(`${path}?reason=Retired`, workspace.adminKey),
      await api.delete(path, workspace.adminKey),
    ];
    expect(first.body).toMatchObject({ status: "revoked", revoked_reason: "Retired" });
    expect([again.status, again.body]).toEqual([200, first.body]);
    expect((await api.patch(path, workspace.adminKey, { disabled: false })).status).toBe(409);

    const entries = await auditOf(key.id);
    expect(entries.map(({ action }) => action)).toEqual([
      "key.created",
      "key.updated",
      "key.disabled",
      "key.enabled",
      "key.revoked",
    ]);
    expect(entries[1]).toMatchObject({ actorType: "key", ip: "127.0.0.1" });
    expect([entries[1].before, entries[1].after]).toEqual([{ credit_ceiling: null }, { credit_ceiling: 5 }]);
  });

  test("a developer edits only their own keys, and never reaches the admin scope", async () => {
    const workspace = await makeWorkspace();
    const developer = await makeMember(workspace, "developer");
    const [own, owners] = [await createKey(developer, BASIC), await makeKey(workspace, BASIC)];
    const forbidden = { code: "forbidden" };
    expect((await updateKey(developer, own.id, { name: "Mine" })).name).toBe("Mine");
    await expect(updateKey(developer, owners.id, { name: "Mine" })).rejects.toMatchObject(forbidden);
    await expect(updateKey(developer, own.id, { scopes: ["admin"] })).rejects.toMatchObject(forbidden);
    await expect(createKey(developer, { ...BASIC, scopes: ["ADMIN"] })).rejects.toMatchObject(forbidden);
  });
});

describe("listing", () => {
  test("pages hold every key once, even keys made in the same millisecond", async () => {
    const workspace = await makeWorkspace();
    for (let made = 0; made < 6; made++) await makeKey(workspace);
    await db().apiKey.updateMany({ where: { workspaceId: workspace.id }, data: { createdAt: new Date() } });
    const ids = [];
    for (let cursor = ""; cursor !== null;) {
      const { body } = await api.get(`/v1/keys?limit=3&cursor=${cursor}`, workspace.adminKey);
      ids.push(...body.data.map(({ id }) => id));
      cursor = body.next_cursor;
    }
    expect([ids.length, new Set(ids).size]).toEqual([7, 7]);
  });

  test("search finds a key by name, id, hint or pasted token, and takes wildcards as text", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace, { name: "100% Backend" });
    const found = async (q) => (await listKeys(workspace.owner, { q })).data.map(({ id }) => id);
    for (const q of ["backEND", "%", key.id, key.hint, `HYPEDATA_API_KEY="${key.secret}"\r\n`])
      expect(await found(q)).toEqual([key.id]);
    expect(await found("1_0")).toEqual([]);
  });

  test("the status filter agrees with the status shown, for every mix of states", async () => {
    const workspace = await makeWorkspace();
    const past = new Date(Date.now() - 1000);
    const states = [
      { revokedAt: past },
      { graceEndsAt: past },
      { expiresAt: past },
      { disabledAt: past },
      { tokenDigest: null },
    ];
    for (let mix = 0; mix < 32; mix++) {
      const { id } = await makeKey(workspace);
      await db().apiKey.update({
        where: { id },
        data: Object.assign({}, ...states.filter((_, bit) => mix & (1 << bit))),
      });
    }
    const { data: all } = await listKeys(workspace.owner);
    for (const status of KEY_STATUSES) {
      const { data } = await listKeys(workspace.owner, { status });
      expect(data.length).toBeGreaterThan(0);
      expect(data).toEqual(all.filter((key) => key.status === status));
    }
  });
});

describe("reach", () => {
  async function expectOutOfReach(secret, key) {
    const path = `/v1/keys/${key.id}`;
    const replies = await Promise.all([
      api.get(path, secret),
      api.patch(path, secret, { name: "Taken" }),
      api.delete(path, secret),
      api.post(`${path}/rotate`, secret),
      api.post(`${path}/claim`, secret),
    ]);
    expect(replies.map(({ body }) => body.error?.code)).toEqual(Array(5).fill("not_found"));
    expect((await api.get(`/v1/keys?q=${key.id}&mode=live`, secret)).body.data).toEqual([]);
    expect(await auditOf(key.id)).toHaveLength(1);
  }

  test("another workspace's key and project do not exist", async () => {
    const [mine, theirs] = await Promise.all([makeWorkspace(), makeWorkspace()]);
    const key = await makeKey(theirs);
    await expectOutOfReach(mine.adminKey, key);
    expect((await listKeys(mine.owner, { q: key.secret })).data).toEqual([]);
    expect((await api.post("/v1/keys", mine.adminKey, { ...BASIC, project_id: key.project_id })).status).toBe(
      400,
    );
  });

  test("a test key sees and makes only test keys", async () => {
    const workspace = await makeWorkspace();
    const { secret } = await makeKey(workspace, { mode: "test" });
    await expectOutOfReach(secret, await makeKey(workspace));
    expect((await api.post("/v1/keys", secret, BASIC)).status).toBe(403);
    expect((await api.post("/v1/keys", secret, { ...BASIC, mode: "test" })).status).toBe(201);
  });
});
