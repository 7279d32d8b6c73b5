import { db } from "@/lib/base/db/client";
import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { uniqueEmail } from "@/test/support/fixtures";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

async function signUp(page, email) {
  await page.goto(await createLoginLink(email));
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Overview" })).toBeVisible();
}

test("a newcomer names their workspace, cuts the ways into their account, and deletes it", async ({
  page,
  consoleErrors: _,
}) => {
  test.slow();
  const email = uniqueEmail();
  await signUp(page, email);
  await screenshots(page, "name-workspace");
  await page.getByLabel("Company or team").fill("Acme");
  await page.getByRole("button", { name: "Rename workspace" }).click();
  await expect(page.getByText("What is this workspace called?")).toBeHidden();

  const { id: userId } = await db().user.findUniqueOrThrow({ where: { email } });
  await db().providerAccount.create({
    data: { provider: "github", accountId: userId, userId, label: "example-login" },
  });
  await createLoginLink(email, { ip: "198.51.100.7" });
  await page.goto("/account");
  await expect(page.getByText("from 198.51.100.7")).toBeVisible();
  await screenshots(page, "account-links");
  await page.getByRole("button", { name: "Cancel unused links" }).click();
  await page.getByRole("button", { name: "Unlink GitHub" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Unlink" }).click();
  await expect(page.getByRole("table", { name: "Security history" }).getByRole("row")).toContainText([
    "Event",
    "GitHub was unlinked",
    "Unused sign-in links were cancelled",
    "Signed in with an email link",
  ]);

  await page.getByRole("button", { name: "Delete account" }).click();
  await expect(page.getByText("Acme is deleted, since you are its only member.")).toBeVisible();
  await screenshots(page, "delete-account");
  await page.getByLabel("Email address").fill(email);
  await page.getByRole("button", { name: "Delete my account" }).click();
  await expect(page.getByText("Your account was deleted.")).toBeVisible();
  expect(await db().user.count({ where: { email } })).toBe(0);
});

test("the workspace's name can be skipped, for good", async ({ page }) => {
  await signUp(page, uniqueEmail());
  await page.getByRole("button", { name: "Skip", exact: true }).click();
  await expect(page.getByText("What is this workspace called?")).toBeHidden();
  await page.goto("/settings/members");
  await expect(page.getByRole("button", { name: "Invite members" })).toBeVisible();
  await expect(page.getByText("What is this workspace called?")).toBeHidden();
});
