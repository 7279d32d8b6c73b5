import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import {
  disableFamilyOfLeak,
  enableKeysFromNewAddresses,
  undoLeakChange,
} from "@/lib/features/leaks/incidents/clean-up-leak";
import { revokeLeakedKey } from "@/lib/features/leaks/incidents/handle-leak";
import { getLeak, leakDetailSchema } from "@/lib/features/leaks/incidents/read-leaks";
import { acceptInvitation } from "@/lib/features/workspaces/answer-invitation";
import { listInvitations } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { listMembers } from "@/lib/features/workspaces/list-members";
import { listProjects } from "@/lib/features/workspaces/projects";
import { getWorkspace, updateSecurity } from "@/lib/features/workspaces/workspace-settings";
import {
  actorOf,
  leak,
  momentBetween,
  noticesOf,
  OFFICE,
  statusesOf,
  THIEF,
  useApiFromAnywhere,
} from "@/test/support/authority";
import { makeKey, makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { makeStranger, memberIdOf } from "@/test/support/people";

const api = useApiFromAnywhere();

/** An admin key that a script at the office has been using, and that a thief has too. */
async function stolenKey(fields = {}) {
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace, fields);
  const [script, thief] = [api.as(key, OFFICE), api.as(key, THIEF)];
  await script.get("/v1/keys");
  return { workspace, owner: workspace.owner, key, script, thief };
}

const invitedTo = async ({ owner }) => (await listInvitations(owner)).data.map(({ email }) => email).sort();
const join = async (invitation) => {
  const { userId, email } = await makeStranger(invitation.email);
  await acceptInvitation({ id: userId, email, ip: THIEF }, invitation.id);
  return { userId, email };
};

test("admin keys, keys from new addresses and invitations stop; older and usual keys keep working", async () => {
  const { workspace, owner, key, script, thief } = await stolenKey();
  const older = await script.make(["admin"]);
  const olderInvitation = await script.invite(uniqueEmail());
  const published = await momentBetween();
  const [usual, usualAdmin] = [await script.make(["scrape"]), await script.make(["admin"])];
  const [spender, child] = [await thief.make(["scrape"]), await thief.make(["admin"])];
  const grandchild = await api.as(child, THIEF).make(["serp"]);
  const invitation = await api.as(child, THIEF).invite(uniqueEmail());

  const incident = leakDetailSchema.parse(await leak(workspace, key, published));
  expect(await statusesOf(workspace, [key, older, usual])).toEqual(["revoked", "active", "active"]);
  expect(await statusesOf(workspace, [usualAdmin, spender, child, grandchild])).toEqual(
    Array(4).fill("disabled"),
  );
  expect((await api.as(child).post(`/v1/keys/${incident.replacement_key_id}/claim`)).body.error.code).toBe(
    "disabled",
  );
  await expect(join(invitation)).rejects.toMatchObject({ code: "not_found" });
  expect(await invitedTo(workspace)).toEqual([olderInvitation.email]);
  expect((await noticesOf(workspace, "key.leaked"))[0].body).toContain(
    "disabled 4 keys and withdrew 1 invitation",
  );
  expect(incident.containment).toMatchObject({
    stopped_count: 5,
    waiting_count: 0,
    family: { key_count: 6 },
  });

  expect(await enableKeysFromNewAddresses(owner, incident.id)).toEqual({ enabled_keys: 2 });
  await revokeLeakedKey(owner, incident.id);
  expect(await statusesOf(workspace, [spender, grandchild, child])).toEqual(["active", "active", "disabled"]);
  expect(await disableFamilyOfLeak(owner, incident.id)).toEqual({
    disabled_keys: 4,
    withdrawn_invitations: 1,
  });
});

describe("a key that was retired before it was found", () => {
  test("by a key it made, after losing admin: the incident is open, owners hear, and that key stops", async () => {
    const { workspace, key, thief } = await stolenKey();
    const child = await thief.make(["admin"]);
    await api.as(child).patch(`/v1/keys/${key.id}`, { scopes: ["scrape"] });
    await api.as(child).delete(`/v1/keys/${key.id}`);
    expect(await leak(workspace, key)).toMatchObject({ status: "open", response: "already_revoked" });
    expect(await noticesOf(workspace, "key.leaked")).toHaveLength(1);
    expect(await statusesOf(workspace, [child])).toEqual(["disabled"]);
  });

  test("by another key, having changed nothing: the incident is open", async () => {
    const { workspace, script } = await stolenKey();
    const plain = await makeKey(workspace, { scopes: ["scrape"] });
    await script.delete(`/v1/keys/${plain.id}`);
    expect((await leak(workspace, plain)).status).toBe("open");
  });

  test("by an owner, before it was published: owners hear, and nothing is stopped", async () => {
    const { workspace, owner, key, script } = await stolenKey();
    const child = await script.make(["admin"]);
    await revokeKey(owner, key.id);
    const published = await momentBetween();
    const grandchild = await api.as(child).make(["admin"]);
    expect(await leak(workspace, key, published)).toMatchObject({
      status: "open",
      containment: { family: { key_count: 2 } },
    });
    expect(await statusesOf(workspace, [child, grandchild])).toEqual(["active", "active"]);
  });

  test.each([{}, { grace_seconds: 0 }])(
    "by rotating itself with %j: the new key stops, and a clean one waits",
    async (grace) => {
      const { workspace, key, thief } = await stolenKey();
      const taken = await thief.rotate(key, grace);
      expect((await leak(workspace, key)).replacement_key_status).toBe("unclaimed");
      expect(await statusesOf(workspace, [taken])).toEqual(["disabled"]);
    },
  );
});

test("an older key that was given admin loses it and keeps working, and what it made stops", async () => {
  const { workspace, owner, key, thief } = await stolenKey();
  const older = await makeKey(workspace, { scopes: ["scrape"] });
  await thief.patch(`/v1/keys/${older.id}`, { scopes: ["scrape", "admin"] });
  const made = await api.as(older, THIEF).make(["admin"]);
  await leak(workspace, key);
  expect(await getKey(owner, older.id)).toMatchObject({ status: "active", scopes: ["scrape"] });
  expect(await statusesOf(workspace, [made])).toEqual(["disabled"]);
});

test("members who joined and settings that changed are listed, and undoing them all restores the workspace", async () => {
  const { workspace, owner, key, thief } = await stolenKey();
  const limited = await makeKey(workspace, { scopes: ["scrape"], credit_ceiling: 5, ip_allowlist: [OFFICE] });
  const production = await makeKey(workspace, { scopes: ["scrape"] });
  const [viewer, removed] = [await makeMember(workspace, "viewer"), await makeMember(workspace, "developer")];
  const [pending] = (await inviteMembers(owner, { emails: [uniqueEmail()], role: "viewer" })).invited;
  const published = await momentBetween();

  await thief.patch(`/v1/keys/${limited.id}`, { credit_ceiling: 50, ip_allowlist: null, scopes: ["serp"] });
  await thief.patch(`/v1/keys/${limited.id}`, { credit_ceiling: null });
  await thief.patch(`/v1/keys/${limited.id}`, { disabled: true });
  await thief.patch(`/v1/keys/${key.id}`, { name: "Defaced" });
  const taken = await thief.rotate(production, { grace_seconds: 3600 });
  await thief.patch("/v1/workspace", { name: "Defaced" });
  await thief.post("/v1/projects", { name: "Theirs" });
  await thief.patch(`/v1/members/${await memberIdOf(viewer)}`, { role: "developer" });
  await thief.delete(`/v1/members/${await memberIdOf(removed)}`);
  await thief.delete(`/v1/invitations/${pending.id}`);
  const outsider = await join(await thief.invite(uniqueEmail()));
  const outsiders = await createKey(
    { ...owner, ...outsider, role: "developer" },
    { name: "Theirs", mode: "live", scopes: ["scrape"] },
  );

  const { id, containment, replacement_key_id } = await leak(workspace, key, published);
  expect(containment.change_count).toBe(11);
  const firstEdit = containment.changes.at(-1);
  await expect(undoLeakChange(owner, id, firstEdit.id)).rejects.toMatchObject({ code: "conflict" });
  for (const change of [...containment.changes, firstEdit]) await undoLeakChange(owner, id, change.id);

  expect(await getKey(owner, limited.id)).toMatchObject({
    status: "active",
    scopes: ["scrape"],
    credit_ceiling: 5,
    ip_allowlist: limited.ip_allowlist,
  });
  expect(await getKey(owner, production.id)).toMatchObject({ status: "active", grace_ends_at: null });
  expect((await getKey(owner, replacement_key_id)).name).toBe(key.name);
  expect(await statusesOf(workspace, [taken, outsiders])).toEqual(["revoked", "disabled"]);
  expect([(await getWorkspace(owner)).name, (await listProjects(owner)).data.length]).toEqual(["Example", 1]);
  expect((await listMembers(owner)).data.map(({ role }) => role)).toEqual(["viewer", "owner"]);
  expect(await invitedTo(workspace)).toEqual([pending.email, removed.email].sort());
  expect((await getLeak(owner, id)).containment.changes.map(({ undone }) => undone)).toEqual(
    Array(11).fill(true),
  );
  const unrelated = await db().auditEntry.findFirstOrThrow({
    where: { targetId: pending.id, actorType: "user" },
  });
  await expect(undoLeakChange(owner, id, unrelated.id)).rejects.toMatchObject({ code: "not_found" });
});

test.each(["alive", "revoked by the thief"])(
  "with automatic revocation off and the key %s, all waits for the owner",
  async (state) => {
    const { workspace, owner, key, thief } = await stolenKey();
    await updateSecurity(owner, { auto_revoke_leaks: false });
    const child = await thief.make(["admin"]);
    const { email } = await thief.invite(uniqueEmail());
    if (state !== "alive") await thief.delete(`/v1/keys/${key.id}`);
    const { id, containment } = await leak(workspace, key);
    expect(containment).toMatchObject({ contained_at: null, waiting_count: 2 });
    expect(await invitedTo(workspace)).toEqual([email]);
    const later = await api.as(child, THIEF).make(["admin"]);

    await revokeLeakedKey(owner, id);
    expect(await statusesOf(workspace, [key, child, later])).toEqual(["revoked", "disabled", "disabled"]);
    expect(await invitedTo(workspace)).toEqual([]);
  },
);

test("with automatic revocation off, revoking the leaked key like any other contains it too", async () => {
  const { workspace, owner, key, thief } = await stolenKey();
  await updateSecurity(owner, { auto_revoke_leaks: false });
  const child = await thief.make(["admin"]);
  await leak(workspace, key);
  expect((await api.delete(`/v1/keys/${key.id}`, workspace.adminKey)).status).toBe(200);
  expect(await statusesOf(workspace, [key, child])).toEqual(["revoked", "disabled"]);
});

test("an older copy found later widens the containment, and spares what an owner has enabled", async () => {
  const { workspace, owner, key, thief } = await stolenKey();
  const firstPublished = await momentBetween();
  const early = await thief.make(["admin"]);
  const publishedAgain = await momentBetween();
  const late = await thief.make(["admin"]);
  await leak(workspace, key, publishedAgain);
  await updateKey(owner, late.id, { disabled: false });
  expect(await statusesOf(workspace, [early])).toEqual(["active"]);
  await leak(workspace, key, firstPublished, "npm");
  expect(await statusesOf(workspace, [early, late])).toEqual(["disabled", "active"]);
  expect(await noticesOf(workspace, "key.leaked")).toHaveLength(2);
  expect((await listKeys(owner, { status: "unclaimed" })).data).toHaveLength(1);
});

test("requests that were admitted just before the containment leave no working key", async () => {
  const { workspace, owner, key, thief } = await stolenKey();
  const child = await thief.make(["admin"]);
  const make = (maker) =>
    createKey(actorOf(workspace, maker, THIEF), { name: "Racing", mode: "live", scopes: ["admin"] });
  await Promise.allSettled([make(key), make(child), leak(workspace, key), make(key), make(child)]);
  await expect(make(key)).rejects.toMatchObject({ code: "revoked" });
  await expect(make(child)).rejects.toMatchObject({ code: "disabled" });
  await expect(
    inviteMembers(actorOf(workspace, child), { emails: [uniqueEmail()], role: "viewer" }),
  ).rejects.toMatchObject({ code: "disabled" });
  expect((await listKeys(owner, { q: "Racing", status: "active" })).data).toEqual([]);
});

test("for a key with no earlier history, its allow-list says which addresses are known, unless a key widened it", async () => {
  const { workspace, key, script, thief } = await stolenKey({ ip_allowlist: [OFFICE] });
  const [usual, child] = [await script.make(["scrape"]), await script.make(["admin"])];
  await api.as(child, THIEF).patch(`/v1/keys/${key.id}`, { ip_allowlist: [OFFICE, THIEF] });
  const stolen = await thief.make(["scrape"]);
  const { activity } = await leak(workspace, key);
  expect(activity).toMatchObject({ has_earlier_addresses: false, new_addresses: [{ ip: THIEF }] });
  expect(await statusesOf(workspace, [usual, stolen])).toEqual(["active", "disabled"]);
});
