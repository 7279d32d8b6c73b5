import { describe, expect, test } from "vitest";
import { enterWorkspace } from "@/lib/features/accounts/enter-workspace";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { changeRole, transferOwnership } from "@/lib/features/workspaces/change-role";
import { listInvitations } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { listKeysOfFormerMembers } from "@/lib/features/workspaces/keys-left-behind";
import { leaveWorkspace, removeMember } from "@/lib/features/workspaces/remove-member";
import { makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { memberIdOf, signInDevice } from "@/test/support/people";

const countOwners = ({ id }) => db().membership.count({ where: { workspaceId: id, role: "owner" } });

describe("the last owner", () => {
  test("cannot leave, step down or be removed", async () => {
    const workspace = await makeWorkspace();
    const { owner } = workspace;
    const id = await memberIdOf(owner);
    await makeMember(workspace, "developer");
    await expect(leaveWorkspace(owner)).rejects.toMatchObject({ code: "conflict" });
    await expect(changeRole(owner, id, { role: "viewer" })).rejects.toMatchObject({ code: "conflict" });
    await expect(removeMember(workspace.system, id)).rejects.toMatchObject({ code: "conflict" });
    await expect(transferOwnership(owner, id)).rejects.toMatchObject({ code: "conflict" });
    expect(await countOwners(workspace)).toBe(1);
  });

  test.each([
    ["leave", (self) => leaveWorkspace(self.actor)],
    ["step down", (self) => changeRole(self.actor, self.id, { role: "viewer" })],
    ["remove each other", (self, other) => removeMember(self.actor, other.id)],
    ["demote each other", (self, other) => changeRole(self.actor, other.id, { role: "viewer" })],
  ])("stays when two owners %s at once", async (_what, act) => {
    for (let round = 0; round < 3; round++) {
      const workspace = await makeWorkspace();
      const actors = [workspace.owner, await makeMember(workspace, "owner")];
      const [a, b] = await Promise.all(actors.map(async (actor) => ({ actor, id: await memberIdOf(actor) })));
      const outcomes = await Promise.allSettled([act(a, b), act(b, a)]);
      expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
      expect(await countOwners(workspace)).toBe(1);
    }
  });
});

test("an owner demoted while their request is under way changes nothing", async () => {
  const workspace = await makeWorkspace();
  const demoted = await makeMember(workspace, "owner");
  const id = await memberIdOf(demoted);
  await changeRole(workspace.owner, id, { role: "viewer" });
  await expect(changeRole(demoted, id, { role: "owner" })).rejects.toMatchObject({ code: "forbidden" });
});

test("a new role, and then a removal, hold on the member's next request", async () => {
  const workspace = await makeWorkspace();
  const member = await makeMember(workspace, "developer");
  const device = await signInDevice(member);
  const enter = async () => enterWorkspace(await device.person(), workspace.id);
  expect(await enter()).toMatchObject({ actor: { role: "developer" } });

  await changeRole(workspace.owner, await memberIdOf(member), { role: " Viewer " });
  expect(await enter()).toMatchObject({ actor: { role: "viewer" } });
  await removeMember(workspace.owner, await memberIdOf(member));
  expect(await enter()).toBe("not_a_member");
});

test("owners are shown the keys that a removed member made, until they are revoked", async () => {
  const workspace = await makeWorkspace();
  const member = await makeMember(workspace, "developer");
  const fields = { mode: "live", scopes: ["scrape"] };
  const kept = await createKey(member, { name: "Crawler", ...fields });
  await revokeKey(workspace.owner, (await createKey(member, { name: "Old", ...fields })).id);
  expect(await listKeysOfFormerMembers(workspace.owner)).toEqual([]);

  const removed = await removeMember(workspace.owner, await memberIdOf(member));
  expect(removed.keys.map(({ id }) => id)).toEqual([kept.id]);
  expect(await listKeysOfFormerMembers(workspace.owner)).toMatchObject([{ id: kept.id, status: "active" }]);
  expect(
    await db().notification.findMany({ where: { workspaceId: workspace.id, type: "member.removed" } }),
  ).toMatchObject([{ severity: "warning", facts: [{ label: "Crawler", value: `${kept.id} (live)` }] }]);
  await revokeKey(workspace.owner, kept.id);
  expect(await listKeysOfFormerMembers(workspace.owner)).toEqual([]);
});

test("transferring ownership swaps the roles and records both", async () => {
  const workspace = await makeWorkspace();
  const heir = await makeMember(workspace, "viewer");
  await transferOwnership(workspace.owner, await memberIdOf(heir));
  expect((await listAuditEntries(heir, { action: "member" })).data).toMatchObject([
    { target_name: workspace.owner.email, before: { role: "owner" }, after: { role: "developer" } },
    { target_name: heir.email, before: { role: "viewer" }, after: { role: "owner" } },
  ]);
  expect(
    await db().membership.findMany({ where: { workspaceId: workspace.id, role: "owner" } }),
  ).toMatchObject([{ userId: heir.userId }]);
});

test("a removed owner leaves no invitation to come back through", async () => {
  const workspace = await makeWorkspace();
  const leaver = await makeMember(workspace, "owner");
  const wanted = uniqueEmail();
  await inviteMembers(leaver, { emails: uniqueEmail(), role: "owner" });
  await inviteMembers(workspace.owner, { emails: wanted, role: "viewer" });
  await removeMember(workspace.owner, await memberIdOf(leaver));
  expect((await listInvitations(workspace.owner)).data).toMatchObject([{ email: wanted }]);
});

test.each([undefined, null, { not: "" }, "mem_\0"])("an id of %j names no member", async (id) => {
  const workspace = await makeWorkspace();
  await makeMember(workspace, "owner");
  await expect(removeMember(workspace.owner, id)).rejects.toMatchObject({ code: "not_found" });
});
