import AxeBuilder from "@axe-core/playwright";
import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { getKey } from "@/lib/features/keys/read-keys";
import { updateKey } from "@/lib/features/keys/update-key";
import { scanLocalPackage } from "@/lib/features/leaks/scanning/scan-local-package";
import { acceptInvitation } from "@/lib/features/workspaces/answer-invitation";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { makeKey, makeMember, uniqueEmail } from "@/test/support/fixtures";
import { makeStranger } from "@/test/support/people";
import { screenshots } from "../support/screenshots";
import { expect, signIn, test } from "../support/test";

const holding = (workspace, key, ip) => ({
  kind: "key",
  workspaceId: workspace.id,
  keyId: key.id,
  mode: "live",
  scopes: ["admin"],
  ip,
});
const make = (actor, name, scopes = ["scrape"]) => createKey(actor, { name, mode: "live", scopes });

async function lookAt(page, name) {
  await screenshots(page, name);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
}

test("an owner reviews what a leaked admin key did, and undoes it", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  test.slow();
  const key = await makeKey(workspace, { name: "Provisioning", ip_allowlist: ["203.0.113.9"] });
  const crawler = await makeKey(workspace, { name: "Crawler", scopes: ["scrape"], credit_ceiling: 500 });
  await make(holding(workspace, key, "203.0.113.9"), "Customer 41");
  const thief = holding(
    workspace,
    await make(holding(workspace, key, "203.0.113.9"), "Backup", ["admin"]),
    "198.51.100.66",
  );
  for (const name of ["Spare 1", "Spare 2"]) await make(thief, name);
  await updateKey(thief, crawler.id, { credit_ceiling: null });
  const { userId, email } = await makeStranger();
  const { invited } = await inviteMembers(thief, {
    emails: [email, uniqueEmail("other")],
    role: "developer",
  });
  await acceptInvitation({ id: userId, email, ip: null }, invited[0].id);
  await scanLocalPackage(Buffer.from(key.secret), { path: ".env" });

  await page.goto(`/keys/${thief.keyId}`);
  await expect(page.getByText("disabled because the key behind it leaked")).toBeVisible();
  await expect(page.getByRole("link", { name: key.id })).toBeVisible();
  await lookAt(page, "contained-key");
  await page.getByRole("link", { name: "Review the leak" }).click();
  const family = page.getByRole("list", { name: "Keys made by this key" }).getByRole("listitem");
  await expect(family).toHaveText([
    /Backup.*Disabled/,
    /Customer 41.*Active.*usual/,
    /Spare 2.*Disabled.*new address/,
    /Spare 1.*Disabled/,
  ]);
  await lookAt(page, "contained-leak");

  const changes = page.getByRole("list", { name: "Changes" });
  await page.getByRole("button", { name: "Undo: Crawler" }).click();
  await expect(changes.getByText("Undone")).toHaveCount(1);
  await page.getByRole("button", { name: `Remove member: ${email}` }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Remove member" }).click();
  await expect(changes.getByText("Undone")).toHaveCount(2);
  expect((await getKey(workspace.owner, crawler.id)).credit_ceiling).toBe(500);
  expect(await db().membership.count({ where: { userId } })).toBe(0);
  await page.getByRole("button", { name: "Disable all" }).click();
  await page.getByRole("button", { name: "Disable keys" }).click();
  await expect(family.filter({ hasText: "Customer 41" })).toContainText("Disabled");
});

test("a developer asks for a revocation, and the owner revokes a key with its family", async ({
  page,
  context,
  workspace,
  consoleErrors: _,
}) => {
  const developer = await makeMember(workspace, "developer");
  const own = await make(developer, "Notebook");
  const admin = await makeKey(workspace, { name: "Deploy bot" });
  const child = await make(holding(workspace, admin, null), "Preview site");

  await page.goto(`/keys/${admin.id}?do=revoke`);
  await expect(page.getByRole("dialog")).toContainText("Preview site");
  await page.getByLabel("Disable these keys too").check();
  await lookAt(page, "revoke-with-family");
  await page.getByRole("button", { name: "Revoke key" }).click();
  await expect.poll(async () => (await getKey(workspace.owner, child.id)).status).toBe("disabled");

  await signIn(context, developer.userId);
  await page.goto(`/keys/${own.id}`);
  await page.getByRole("button", { name: "Ask to revoke" }).click();
  await page.getByLabel("Reason").fill("Pasted in a chat");
  await page.getByRole("button", { name: "Disable and ask" }).click();
  await expect(page.getByText("has asked an owner to revoke it: “Pasted in a chat”")).toBeVisible();
  await expect(page.getByRole("button", { name: "Enable" })).toBeVisible();
  await screenshots(page, "revocation-requested");
  await updateKey(workspace.owner, own.id, { disabled: true });
  await page.reload();
  await expect(page.getByText("until an owner enables it")).toBeVisible();
  await expect(page.getByRole("button", { name: "Enable" })).toHaveCount(0);
});
