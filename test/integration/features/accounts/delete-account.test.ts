import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { deleteAccount } from "@/lib/features/accounts/delete-account";
import { registerUser } from "@/lib/features/accounts/register-user";
import { createKey } from "@/lib/features/keys/create-key";
import { getKey } from "@/lib/features/keys/read-keys";
import { acceptInvitation } from "@/lib/features/workspaces/answer-invitation";
import { createWorkspace } from "@/lib/features/workspaces/create-workspace";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { listKeysOfFormerMembers } from "@/lib/features/workspaces/keys-left-behind";
import { makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { appCode, mailQueuedFor, signInDevice, turnOnTwoStep } from "@/test/support/people";

const remove = async (device, more = {}) => {
  const person = await device.person();
  return deleteAccount(person, { confirm_email: ` ${person.email.toUpperCase()}`, ...more });
};

/** The tables in which any row holds `text`. */
async function tablesHolding(text) {
  const tables = await db()
    .$queryRaw`SELECT tablename::text AS name FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`;
  const holding = [];
  for (const { name } of tables)
    if (
      (await db().$queryRawUnsafe(`SELECT 1 FROM "${name}" t WHERE strpos(t::text, $1) > 0 LIMIT 1`, text))
        .length > 0
    )
      holding.push(name);
  return holding;
}

test("a person leaves their teams, their own workspace goes, and their address stays only where they were told", async () => {
  const team = await makeWorkspace();
  const member = await makeMember(team, "developer");
  const { email, userId } = member;
  const own = await makeWorkspace({ email });
  const key = await createKey(member, { name: "Crawler", mode: "live", scopes: ["scrape"] });
  await inviteMembers((await makeWorkspace()).owner, { emails: [email], role: "viewer" });
  await createLoginLink(email);
  await db().providerAccount.create({ data: { provider: "github", accountId: "7", userId, label: email } });
  const device = await signInDevice(member);
  const { secret } = await turnOnTwoStep(device);

  await expect(remove(device)).rejects.toThrow("code: This field is required.");
  await expect(remove(device, { code: appCode(secret, 9) })).rejects.toThrow("not right");
  await expect(remove(device, { confirm_email: team.owner.email })).rejects.toThrow("confirm_email");
  await remove(device, { code: appCode(secret, 1) });

  expect(await device.person()).toBeNull();
  expect(await db().apiKey.count({ where: { workspaceId: own.id, revokedAt: null } })).toBe(0);
  expect(await getKey(team.owner, key.id)).toMatchObject({ status: "active" });
  expect(await listKeysOfFormerMembers(team.owner)).toMatchObject([{ id: key.id }]);
  expect(await mailQueuedFor(email)).toContain("Your Hypedata account was deleted");
  expect(await tablesHolding(email)).toEqual(["audit_entries", "deliveries", "notifications"]);
});

test("the only owner of a team is refused, and nothing changes", async () => {
  const alone = await makeWorkspace();
  const team = await makeWorkspace({ name: "Acme", email: alone.owner.email });
  await makeMember(team, "viewer");
  const device = await signInDevice(team.owner);
  await expect(remove(device)).rejects.toThrow("You are the only owner of Acme.");
  expect((await device.person()).workspaces).toHaveLength(2);
});

test("of two owners who delete their accounts at once, one stays with the team", async () => {
  const team = await makeWorkspace();
  await makeMember(team, "viewer");
  const devices = [await signInDevice(team.owner), await signInDevice(await makeMember(team, "owner"))];
  const outcomes = await Promise.allSettled(devices.map((device) => remove(device)));
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(await db().membership.count({ where: { workspaceId: team.id, role: "owner" } })).toBe(1);
});

test("signing up again starts a new account, and earns no second month of free credits", async () => {
  const email = uniqueEmail();
  const balances = async (userId) =>
    (await db().wallet.findMany({ where: { workspace: { memberships: { some: { userId } } } } })).map(
      ({ balance }) => balance,
    );
  const first = await registerUser(email, null, null);
  expect(await balances(first.id)).toEqual([1000n]);
  await remove(await signInDevice({ userId: first.id }));
  const second = await registerUser(email, null, null);
  expect(second.id).not.toBe(first.id);
  expect(await balances(second.id)).toEqual([0n]);
});

test("another tab cannot leave a deleted account in a workspace, by creating one or by joining one", async () => {
  const { owner } = await makeWorkspace();
  const { userId, email } = owner;
  const { invited } = await inviteMembers((await makeWorkspace()).owner, { emails: [email], role: "owner" });
  const person = await (await signInDevice(owner)).person();
  const create = () => createWorkspace({ userId, email, ip: null }, { name: "Late" });
  await Promise.all([
    deleteAccount(person, { confirm_email: email }),
    Promise.allSettled([create(), acceptInvitation(person, invited[0].id)]),
  ]);
  await expect(create()).rejects.toMatchObject({ code: "not_found" });
  expect(await db().membership.count({ where: { userId } })).toBe(0);
});
