import { afterAll, beforeAll, expect, test } from "vitest";
import { registerUser } from "@/lib/features/accounts/register-user";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import {
  acceptInvitation,
  declineInvitation,
  readInvitation,
} from "@/lib/features/workspaces/answer-invitation";
import { listInvitations, revokeInvitation } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { startSmtp } from "@/test/fakes/smtp";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { makeStranger } from "@/test/support/people";

let smtp;
beforeAll(async () => {
  smtp = await startSmtp();
  applySettings({ SMTP_URL: smtp.url });
});
afterAll(() => smtp.down());

async function invited(role = "developer") {
  const workspace = await makeWorkspace();
  const guest = await makeStranger();
  const [{ id }] = (await inviteMembers(workspace.owner, { emails: guest.email.toUpperCase(), role }))
    .invited;
  return { workspace, guest, id, accept: async () => acceptInvitation(await guest.person(), id) };
}

test("each pasted address gets one mail, in which the workspace's name stays text", async () => {
  const workspace = await makeWorkspace({ name: "<b>x</b> & co" });
  const [one, two] = [uniqueEmail("one"), uniqueEmail("two")];
  const emails = `\ufeff"Doe, Jo" <${one}>; mailto:${two}\r\n${one.toUpperCase()}, ${workspace.owner.email}`;
  const result = await inviteMembers(workspace.owner, { emails, role: "viewer" });
  expect(result).toMatchObject({
    invited: [{ email: one }, { email: two }],
    already_members: [workspace.owner.email],
  });

  await drainQueue();
  expect(smtp.mails.flatMap(({ to }) => to).sort()).toEqual([one, two]);
  const [mail] = smtp.mailsTo(one);
  expect(mail.text).toContain(`/invitations/${result.invited[0].id}`);
  expect(mail.html).toContain("&lt;b&gt;x&lt;/b&gt;");
  expect(mail.html).not.toContain("<b>x");
});

test("one bad entry is named and nobody is invited", async () => {
  const { owner } = await makeWorkspace();
  await expect(
    inviteMembers(owner, { emails: "a@example.com, b@example", role: "viewer" }),
  ).rejects.toMatchObject({
    details: { fields: { emails: "Not an email address: “b@example”." } },
  });
  expect((await listInvitations(owner)).data).toEqual([]);
});

test("accepting joins with the invited role, once, even when tried twice at once", async () => {
  const { workspace, guest, accept } = await invited();
  const outcomes = await Promise.allSettled([accept(), accept()]);
  expect(outcomes.map((outcome) => outcome.reason?.code ?? "joined").sort()).toEqual(["joined", "not_found"]);
  expect((await guest.person()).workspaces).toMatchObject([{ id: workspace.id, role: "developer" }]);
  expect((await listAuditEntries(workspace.owner, { action: "member.joined" })).data).toMatchObject([
    { actor: { name: guest.email }, after: { role: "developer", invited_by: workspace.owner.email } },
  ]);
});

test("someone else holding the link can neither accept nor decline", async () => {
  const { id } = await invited();
  const other = await (await makeStranger()).person();
  await expect(acceptInvitation(other, id)).rejects.toMatchObject({ code: "not_found" });
  await expect(declineInvitation(other, id)).rejects.toMatchObject({ code: "not_found" });
  expect(await readInvitation(id)).toMatchObject({ status: "pending", workspace_name: "Example" });
});

test("a revoked or declined invitation is gone", async () => {
  const revoked = await invited();
  await revokeInvitation(revoked.workspace.owner, revoked.id);
  await expect(revoked.accept()).rejects.toMatchObject({ code: "not_found" });

  const declined = await invited();
  await declineInvitation(await declined.guest.person(), declined.id);
  await expect(declined.accept()).rejects.toMatchObject({ code: "not_found" });
});

test("an expired invitation is refused until it is sent again, with the new role", async () => {
  const { workspace, guest, id, accept } = await invited();
  await db().invitation.update({ where: { id }, data: { expiresAt: new Date(Date.now() - 1) } });
  await expect(accept()).rejects.toThrow("expired");
  await inviteMembers(workspace.owner, { emails: [guest.email], role: "viewer" });
  await accept();
  expect((await guest.person()).workspaces).toMatchObject([{ role: "viewer" }]);
});

test("a key cannot overwrite an invitation to become an owner", async () => {
  const { workspace, guest } = await invited("owner");
  const key = {
    kind: "key",
    workspaceId: workspace.id,
    keyId: "key_abcdef",
    mode: "live",
    scopes: ["admin"],
    ip: null,
  };
  await expect(inviteMembers(key, { emails: guest.email, role: "viewer" })).rejects.toMatchObject({
    code: "forbidden",
  });
});

test("a first sign-in gets a workspace, unless an invitation is waiting", async () => {
  const { owner } = await makeWorkspace();
  const [guest, founder] = [uniqueEmail(), uniqueEmail()];
  await inviteMembers(owner, { emails: guest, role: "viewer" });
  await Promise.all([guest, founder, founder].map((email) => registerUser(email, null, null)));
  expect(await db().membership.count({ where: { user: { email: guest } } })).toBe(0);
  expect(await db().membership.count({ where: { user: { email: founder }, role: "owner" } })).toBe(1);
});

test("the size of a list, the open invitations and the day's mail are limited", async () => {
  const workspace = await makeWorkspace();
  const addresses = (count) => Array.from({ length: count }, () => uniqueEmail());
  const invite = (emails) => inviteMembers(workspace.owner, { emails, role: "viewer" });
  await expect(invite(addresses(51))).rejects.toThrow("at most 50");

  const open = { workspaceId: workspace.id, role: "viewer", invitedBy: "test", expiresAt: new Date() };
  await db().invitation.createMany({ data: addresses(100).map((email) => ({ ...open, id: email, email })) });
  await expect(invite(addresses(1))).rejects.toThrow("100 unanswered");

  await db().throttle.updateMany({ data: { attempts: 200 } });
  await expect(invite(addresses(1))).rejects.toMatchObject({ code: "rate_limited" });
});
