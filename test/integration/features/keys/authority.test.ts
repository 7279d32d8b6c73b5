import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { createKey } from "@/lib/features/keys/create-key";
import { createPlaygroundKey } from "@/lib/features/keys/create-playground-key";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { readDisabledState, requestRevocation } from "@/lib/features/keys/request-revocation";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { listInvitations } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { revokeKeyAndDisableDescendants } from "@/lib/features/workspaces/key-family";
import { disableKeysOfFormerMembers } from "@/lib/features/workspaces/keys-left-behind";
import { removeMember } from "@/lib/features/workspaces/remove-member";
import { leak, noticesOf, OFFICE, statusesOf, useApiFromAnywhere } from "@/test/support/authority";
import { makeKey, makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { memberIdOf } from "@/test/support/people";

const api = useApiFromAnywhere();
const FORBIDDEN = { code: "forbidden" };
const inDays = (days) => new Date(Date.now() + days * DAY_MS).toISOString();
const keyBy = (person, fields = {}) =>
  createKey(person, { name: "Theirs", mode: "live", scopes: ["scrape"], ...fields });

describe("lineage", () => {
  /** An owner's key, its child, the child's rotation, and a leaked key's replacement claimed by that. */
  async function makeChain() {
    const workspace = await makeWorkspace();
    const person = await makeMember(workspace, "owner");
    const root = await keyBy(person, { scopes: ["admin"] });
    const child = await api.as(root).make(["admin"]);
    const rotated = await api.as(child).rotate(child);
    const { replacement_key_id } = await leak(workspace, await makeKey(workspace, { scopes: ["scrape"] }));
    const claimed = (await api.as(rotated).post(`/v1/keys/${replacement_key_id}/claim`)).body;
    return { workspace, person, root, child, rotated, claimed };
  }

  test("keys and invitations name the key that made them and the person behind it", async () => {
    const { workspace, person, root, child, rotated, claimed } = await makeChain();
    const created_by = { id: person.userId, email: person.email };
    expect([root, child, rotated, claimed, await api.as(rotated).invite(uniqueEmail())]).toMatchObject(
      [null, root.id, child.id, rotated.id, rotated.id].map((created_by_key) => ({
        created_by,
        created_by_key,
      })),
    );
    const family = (await api.as(root).get(`/v1/keys/${root.id}/descendants`)).body;
    expect(family).toMatchObject({ key_count: 3, invitation_count: 1 });
    expect(family.keys.map(({ id }) => id)).toEqual([rotated.id, child.id, claimed.id]);
    expect((await noticesOf(workspace, "key.admin_granted")).map(({ data }) => data.key.id)).toEqual([
      child.id,
      rotated.id,
    ]);
  });

  test("rows as the previous version writes them get their lineage from the audit log, however they are first met", async () => {
    const { workspace, person, root, child, rotated, claimed } = await makeChain();
    const where = { id: { in: [child.id, rotated.id, claimed.id] } };
    const stored = () =>
      db().apiKey.findMany({
        where,
        select: { createdById: true, createdByKeyId: true },
        orderBy: { id: "asc" },
      });
    const right = await stored();
    const meetings = {
      read: async () =>
        expect(await getKey(person, claimed.id)).toMatchObject({ created_by_key: rotated.id }),
      list: async () => expect((await listKeys(person, { created_by: person.userId })).data).toHaveLength(4),
      job: () => runJob("key-lineage"),
      make: async () => expect((await api.as(rotated).make(["serp"])).created_by.id).toBe(person.userId),
      leak: async () => expect((await leak(workspace, root)).containment.family.key_count).toBe(4),
    };
    for (const [name, meet] of Object.entries(meetings)) {
      await db().apiKey.updateMany({
        where,
        data: { createdById: null, createdByKeyId: null, lineageKnown: false },
      });
      await meet();
      expect(await stored(), name).toEqual(right);
    }
  });

  test("a removed owner's keys include those that their keys made, and one step disables them", async () => {
    const { workspace, person, root, child, rotated, claimed } = await makeChain();
    await api.as(rotated).invite(uniqueEmail());
    await revokeKey(person, root.id);
    const { keys } = await removeMember(workspace.owner, await memberIdOf(person));
    expect(keys.map(({ id }) => id)).toEqual([claimed.id, rotated.id, child.id]);
    expect((await noticesOf(workspace, "member.removed"))[0].body).not.toContain("No keys that they created");
    expect((await listInvitations(workspace.owner)).data).toEqual([]);
    expect(await disableKeysOfFormerMembers(workspace.owner)).toMatchObject({ disabled_keys: 3 });
    expect((await api.as(rotated).get("/v1/keys")).body.error.code).toBe("disabled");
  });

  test("removing a member or revoking a key can disable the family in the same step", async () => {
    const { workspace, root, child, rotated, claimed } = await makeChain();
    await api.as(rotated).invite(uniqueEmail());
    await revokeKeyAndDisableDescendants(workspace.owner, child.id);
    expect(await statusesOf(workspace, [root, child, rotated, claimed])).toEqual([
      "active",
      "revoked",
      "disabled",
      "disabled",
    ]);
    expect((await listInvitations(workspace.owner)).data).toEqual([]);

    const developer = await makeMember(workspace, "developer");
    await keyBy(developer);
    const removed = await api
      .as(root)
      .delete(`/v1/members/${await memberIdOf(developer)}`, { disable_keys: true });
    expect(removed.body.keys).toMatchObject([{ status: "disabled" }]);
  });

  test("owners are told when a key gives admin, and not when a person does or nothing is given", async () => {
    const workspace = await makeWorkspace();
    const admin = await makeKey(workspace);
    const plain = await api.as(admin).make(["scrape"]);
    for (const scopes of [["admin"], ["admin", "serp"]])
      await api.as(admin).patch(`/v1/keys/${plain.id}`, { scopes });
    const notices = await noticesOf(workspace, "key.admin_granted");
    expect(notices).toMatchObject([{ title: expect.stringContaining("gave the admin scope") }]);
    expect(await db().delivery.count({ where: { notificationId: notices[0].id } })).toBe(1);
  });

  test("a person and their keys share one allowance of invitations", async () => {
    const workspace = await makeWorkspace();
    const grandchild = await api.as(await makeKey(workspace)).make(["admin"]);
    const invitation = { emails: [uniqueEmail()], role: "viewer" };
    await db().throttle.deleteMany();
    await inviteMembers(workspace.owner, invitation);
    await db().throttle.updateMany({ data: { attempts: 200 } });
    for (const key of [grandchild, { secret: workspace.adminKey }]) {
      expect((await api.as(key).post("/v1/members", invitation)).body.error.code).toBe("rate_limited");
    }
    await api
      .as(await keyBy(await makeMember(workspace, "owner"), { scopes: ["admin"] }))
      .invite(uniqueEmail());
  });
});

describe("a key's own limits", () => {
  const LIMITS = {
    scopes: ["scrape", "admin"],
    credit_ceiling: 100,
    ip_allowlist: ["203.0.113.0/25", "203.0.113.128/25"],
    expires_at: inDays(10),
    rate_limit: { limit: 600, window_seconds: 60 },
  };
  const LOOSER = [
    ...["credit_ceiling", "ip_allowlist", "expires_at", "rate_limit"].map((field) => ({ [field]: null })),
    { credit_ceiling: 101, name: "Renamed" },
    { ip_allowlist: [] },
    { ip_allowlist: ["203.0.112.0/23"] },
    { ip_allowlist: [OFFICE, "2001:db8::1"] },
    { expires_at: inDays(11) },
    { rate_limit: { limit: 601, window_seconds: 3600 } },
    { rate_limit: { limit: 11, window_seconds: 1 } },
    { scopes: ["serp", "admin"] },
  ];

  test("it cannot loosen them, and can tighten them or repeat them", async () => {
    const workspace = await makeWorkspace();
    const key = await makeKey(workspace, LIMITS);
    const edit = (changes) => api.as(key).patch(`/v1/keys/${key.id}`, changes);
    for (const changes of LOOSER) {
      expect(await edit(changes), JSON.stringify(changes)).toMatchObject({
        status: 403,
        body: { error: FORBIDDEN },
      });
    }
    expect(await getKey(workspace.owner, key.id)).toMatchObject({ ...LIMITS, name: key.name });
    const tighter = { scopes: ["admin"], credit_ceiling: 99, ip_allowlist: [OFFICE], expires_at: inDays(9) };
    for (const changes of [
      LIMITS,
      { ip_allowlist: ["203.0.113.0/24"] },
      { rate_limit: { limit: 10 } },
      tighter,
    ]) {
      expect((await edit(changes)).status, JSON.stringify(changes)).toBe(200);
    }
  });

  test("rotating itself is no way around them", async () => {
    const key = await makeKey(await makeWorkspace(), LIMITS);
    for (const expires_at of [null, inDays(11)]) {
      expect((await api.as(key).post(`/v1/keys/${key.id}/rotate`, { expires_at })).body.error).toMatchObject(
        FORBIDDEN,
      );
    }
    const next = await api.as(key).rotate(key);
    expect((await api.as(key).patch(`/v1/keys/${next.id}`, { expires_at: null })).status).toBe(403);
    expect((await api.as(next).patch(`/v1/keys/${key.id}`, { credit_ceiling: null })).status).toBe(403);
  });

  test("it still makes, loosens and rotates other keys", async () => {
    const workspace = await makeWorkspace();
    const [admin, other] = [await makeKey(workspace, LIMITS), await makeKey(workspace, LIMITS)];
    await api.as(admin).make(["billing", "admin"]);
    await api.as(admin).rotate(other, { expires_at: null });
    await updateKey(workspace.owner, other.id, { disabled: true });
    const lifted = { credit_ceiling: null, ip_allowlist: null, expires_at: null, disabled: false };
    expect((await api.as(admin).patch(`/v1/keys/${other.id}`, lifted)).status).toBe(200);
  });
});

describe("a developer's key", () => {
  async function developersKey(fields = {}) {
    const workspace = await makeWorkspace();
    const developer = await makeMember(workspace, "developer");
    const { id } = await keyBy(developer, fields);
    const by = (actor) => (changes) => updateKey(actor, id, changes);
    return {
      workspace,
      developer,
      id,
      own: by(developer),
      owner: by(workspace.owner),
      monitor: by(workspace.system),
    };
  }

  test("only an owner enables what an owner or a monitor disabled", async () => {
    const { own, owner, monitor } = await developersKey();
    for (const disablers of [[owner], [monitor], [own, owner], [owner, own]]) {
      for (const disable of disablers) await disable({ disabled: true });
      await expect(own({ disabled: false })).rejects.toMatchObject(FORBIDDEN);
      await owner({ disabled: false });
    }
    await own({ disabled: true });
    expect((await own({ disabled: false })).status).toBe("active");
  });

  test("a limit that an owner tightened holds until an owner lifts it, and the rest stay the developer's", async () => {
    const { own, owner } = await developersKey({
      credit_ceiling: 1000,
      scopes: ["scrape", "serp"],
      expires_at: inDays(5),
    });
    await owner({ credit_ceiling: 100, scopes: ["scrape"], ip_allowlist: [OFFICE] });
    await own({ credit_ceiling: 50 });
    for (const changes of [
      { credit_ceiling: 101 },
      { credit_ceiling: null },
      { scopes: ["serp"] },
      { ip_allowlist: null },
    ]) {
      await expect(own(changes), JSON.stringify(changes)).rejects.toMatchObject(FORBIDDEN);
    }
    await own({ credit_ceiling: 100, scopes: ["scrape", "parse"], expires_at: null, name: "Still mine" });
    await owner({ credit_ceiling: 200 });
    await expect(own({ credit_ceiling: 201 })).rejects.toMatchObject(FORBIDDEN);
    await owner({ credit_ceiling: null });
    await own({ credit_ceiling: 5 });
    expect((await own({ credit_ceiling: null })).credit_ceiling).toBeNull();
  });

  test("they cannot revoke it, but can disable it and ask an owner to", async () => {
    const { workspace, developer, id, own } = await developersKey();
    await expect(revokeKey(developer, id)).rejects.toMatchObject(FORBIDDEN);
    expect((await requestRevocation(developer, id, { reason: "Pasted in a chat" })).status).toBe("disabled");
    expect(await noticesOf(workspace, "key.revocation_requested")).toMatchObject([
      { path: `/keys/${id}?do=revoke` },
    ]);
    expect((await readDisabledState(workspace.owner, id)).revocationRequest).toEqual({
      by: developer.email,
      reason: "Pasted in a chat",
    });
    await own({ disabled: false });
    await own({ disabled: true });
    expect((await readDisabledState(workspace.owner, id)).revocationRequest).toBeNull();
  });

  test("they cannot give it billing, and one that has it keeps it", async () => {
    const { developer, own, owner } = await developersKey();
    await expect(keyBy(developer, { scopes: ["billing"] })).rejects.toMatchObject(FORBIDDEN);
    await expect(own({ scopes: ["billing"] })).rejects.toMatchObject(FORBIDDEN);
    expect((await createPlaygroundKey(developer)).scopes).toEqual([
      "scrape",
      "serp",
      "parse",
      "stream",
      "jobs",
    ]);
    await owner({ scopes: ["scrape", "billing"] });
    expect((await own({ scopes: ["serp", "billing"] })).scopes).toEqual(["serp", "billing"]);
  });
});
