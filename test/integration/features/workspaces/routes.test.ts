import { expect, test } from "vitest";
import { listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { createProject, deleteProject, listProjects } from "@/lib/features/workspaces/projects";
import { useApi } from "@/test/support/api";
import { makeKey, makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { memberIdOf } from "@/test/support/people";

const api = useApi();

test("/v1/workspace reads and renames, and refuses a security setting", async () => {
  const { id, adminKey } = await makeWorkspace();
  expect((await api.patch("/v1/workspace", adminKey, { name: " Renamed " })).body).toMatchObject({
    id,
    name: "Renamed",
  });
  const refused = await api.patch("/v1/workspace", adminKey, { auto_revoke_leaks: false });
  expect(refused.body.error.fields).toEqual({ auto_revoke_leaks: "Unknown field." });
  expect((await api.get("/v1/workspace", adminKey)).body).toMatchObject({
    name: "Renamed",
    auto_revoke_leaks: true,
  });
  expect((await api.get("/v1/audit-log?action=workspace.updated", adminKey)).body.data).toMatchObject([
    {
      actor: { type: "key" },
      ip: "127.0.0.1",
      target_id: id,
      before: { name: "Example" },
      after: { name: "Renamed" },
    },
  ]);
});

test("/v1/members invites, pages, changes and removes", async () => {
  const workspace = await makeWorkspace();
  const key = workspace.adminKey;
  const id = await memberIdOf(await makeMember(workspace, "viewer"));

  const first = (await api.get("/v1/members?limit=1", key)).body;
  const second = (await api.get(`/v1/members?limit=1&cursor=${first.next_cursor}`, key)).body;
  expect([first.data[0].role, second.data[0].role, second.next_cursor]).toEqual(["viewer", "owner", null]);

  const invited = await api.post("/v1/members", key, { emails: [uniqueEmail()], role: "developer" });
  expect(invited.status).toBe(201);
  expect((await api.get("/v1/invitations", key)).body.data).toEqual(invited.body.invited);
  expect((await api.delete(`/v1/invitations/${invited.body.invited[0].id}`, key)).status).toBe(200);

  expect((await api.patch(`/v1/members/${id}`, key, { role: "developer" })).body.role).toBe("developer");
  expect((await api.delete(`/v1/members/${id}`, key)).body).toMatchObject({ id, keys: [] });
  expect((await api.get(`/v1/members/${id}`, key)).status).toBe(404);
});

test("a key can never make or remove an owner", async () => {
  const workspace = await makeWorkspace();
  const key = workspace.adminKey;
  const owner = await memberIdOf(await makeMember(workspace, "owner"));
  const viewer = await memberIdOf(await makeMember(workspace, "viewer"));
  const replies = [
    await api.post("/v1/members", key, { emails: uniqueEmail(), role: "OWNER" }),
    await api.patch(`/v1/members/${viewer}`, key, { role: "owner" }),
    await api.patch(`/v1/members/${owner}`, key, { role: "viewer" }),
    await api.delete(`/v1/members/${owner}`, key),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
});

test("/v1/projects keeps names distinct, and keeps a project that has keys", async () => {
  const workspace = await makeWorkspace();
  const key = workspace.adminKey;
  const created = await api.post("/v1/projects", key, { name: "Prices" });
  const path = `/v1/projects/${created.body.id}`;
  expect(created.status).toBe(201);
  expect((await api.post("/v1/projects", key, { name: " PRICES " })).status).toBe(400);
  expect((await api.patch(path, key, { name: "default" })).status).toBe(400);
  expect((await api.patch(path, key, { name: "prices" })).body.name).toBe("prices");

  const held = await makeKey(workspace, { project_id: created.body.id });
  expect((await api.get(path, key)).body.key_count).toBe(1);
  expect((await api.delete(path, key)).status).toBe(409);
  await api.delete(`/v1/keys/${held.id}`, key);
  expect((await api.delete(path, key)).status).toBe(200);
  expect((await api.get("/v1/projects", key)).body.data).toMatchObject([{ name: "Default" }]);
  await expect(makeKey(workspace, { project_id: created.body.id })).rejects.toMatchObject({
    code: "invalid_request",
  });
});

test("a test key counts only test keys and changes nothing", async () => {
  const workspace = await makeWorkspace();
  const { secret } = await makeKey(workspace, { mode: "test" });
  expect((await api.get("/v1/projects", secret)).body.data).toMatchObject([{ key_count: 1 }]);
  expect((await api.patch("/v1/workspace", secret, { name: "Renamed" })).status).toBe(403);
  expect((await api.get("/v1/audit-log", secret)).body.data).toMatchObject([
    { action: "key.created", mode: "test" },
  ]);
});

test("the last project stays, even when the last two are deleted at once", async () => {
  const workspace = await makeWorkspace();
  await revokeKey(workspace.owner, (await listKeys(workspace.owner)).data[0].id);
  await createProject(workspace.owner, { name: "Second" });
  const { data } = await listProjects(workspace.owner);
  await Promise.allSettled(data.map(({ id }) => deleteProject(workspace.owner, id)));
  expect((await listProjects(workspace.owner)).data).toHaveLength(1);
});
