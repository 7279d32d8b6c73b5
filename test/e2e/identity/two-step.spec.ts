import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { db } from "@/lib/base/db/client";
import { getWorkspace, updateSecurity } from "@/lib/features/workspaces/workspace-settings";
import { appCode } from "@/test/support/people";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

test("an owner turns two-step on and requires it, and a new device needs a code", async ({
  page,
  browser,
  workspace,
  consoleErrors: _,
}) => {
  await page.goto("/settings/security");
  await expect(page.getByRole("link", { name: "Set up yours first" })).toBeVisible();
  await screenshots(page, "security");
  await page.getByRole("link", { name: "Set up yours first" }).click();
  await page.getByRole("button", { name: "Get started" }).click();
  const secret = await page.getByText(/^[A-Z2-7]{32}$/).innerText();
  await screenshots(page, "two-step-scan");
  await page.getByLabel("Code", { exact: true }).fill(appCode(secret));
  await page.getByRole("button", { name: "Turn on two-step sign-in" }).click();
  const codes = page.getByRole("list", { name: "Recovery codes" }).getByRole("listitem");
  await expect(codes).toHaveCount(10);
  const [recoveryCode] = await codes.allInnerTexts();
  await screenshots(page, "two-step-codes");
  await page.getByRole("link", { name: "I have saved them" }).click();
  await page.getByRole("switch", { name: "Require two-step sign-in" }).click();
  await expect.poll(async () => (await getWorkspace(workspace.owner)).require_two_step).toBe(true);

  const device = await browser.newPage({ baseURL: process.env.APP_URL });
  await device.goto(await createLoginLink(workspace.owner.email, { next: "/settings/projects" }));
  await device.getByRole("button", { name: "Sign in", exact: true }).click();
  await device.getByLabel("Code", { exact: true }).fill(appCode(secret, 9));
  await device.getByRole("button", { name: "Continue" }).click();
  await expect(device.getByText("That code is not right.")).toBeVisible();
  expect((await device.request.get("/audit-log/export")).url()).toContain("/two-step?next=");
  await device.getByLabel("Code", { exact: true }).fill(recoveryCode);
  await device.getByRole("button", { name: "Continue" }).click();
  await expect(device.getByRole("table", { name: "Projects" })).toContainText("Default");

  await page.goto("/account");
  await expect(page.getByText("9 codes left")).toBeVisible();
  await screenshots(page, "account");
  await page.getByRole("button", { name: /^Sign out .*Chrome/ }).click();
  await expect(page.getByText("Device signed out")).toBeVisible();
  await device.reload();
  await expect(device.getByRole("heading", { name: "Sign in to Hypedata" })).toBeVisible();
  await device.close();
});

test("a form that was already open is stopped by two-step, as are pages and downloads", async ({
  page,
  workspace,
}) => {
  await page.goto("/settings");
  await page.getByLabel("Name", { exact: true }).fill("Renamed");
  await updateSecurity(workspace.system, { require_two_step: true });
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("This workspace requires two-step sign-in.")).toBeVisible();
  for (const path of ["/keys", "/audit-log/export"]) {
    expect((await page.request.get(path)).url()).toContain("/two-step/set-up?next=");
  }

  // Turned on from another device, so this one owes a code.
  await db().twoStep.create({
    data: { userId: workspace.owner.userId, sealedSecret: "", confirmedAt: new Date() },
  });
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Enter your two-step code first.")).toBeVisible();
  expect((await getWorkspace(workspace.owner)).name).toBe("Example");
});
