import { readFile } from "node:fs/promises";
import { updateKey } from "@/lib/features/keys/update-key";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const nameOf = async (workspace) => (await getWorkspace(workspace.system)).name;

async function rename(page, name) {
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByRole("button", { name: "Save" }).click();
}

test("a form acts on the workspace it was drawn for, whatever the cookie says", async ({
  page,
  context,
  workspace,
}) => {
  const second = await makeWorkspace({ email: workspace.owner.email, name: "Second" });
  await page.goto("/settings");
  await page.getByLabel("Name", { exact: true }).fill("Renamed");
  await expect(page.getByRole("button", { name: "Save" })).toBeEnabled();
  await context.addCookies([{ name: "hd_workspace", value: second.id, url: process.env.APP_URL }]);
  // A click would put this tab's cookie back first.
  await page
    .getByLabel("Name", { exact: true })
    .evaluate((input: HTMLInputElement) => input.form.requestSubmit());
  await expect(page.getByText("Workspace renamed")).toBeVisible();
  expect([await nameOf(workspace), await nameOf(second)]).toEqual(["Renamed", "Second"]);
});

test("no action, page or download reaches a workspace one is not in", async ({ page, workspace }) => {
  const other = await makeWorkspace({ name: "Not yours" });
  const key = await makeKey(other, { name: "Not your key" });
  await page.goto("/settings");
  await page.route("**/settings", (route) =>
    route.continue({ postData: route.request().postData()?.replaceAll(workspace.id, other.id) }),
  );
  await rename(page, "Taken");
  await expect(page.getByText("You are not a member of this workspace.")).toBeVisible();
  expect(await nameOf(other)).toBe("Not yours");

  for (const path of [
    `/keys/${key.id}`,
    `/audit-log/export?workspace=${other.id}`,
    `/keys?workspace=${other.id}`,
  ]) {
    expect(await (await page.request.get(path)).text(), path).not.toContain("Not your");
  }
});

test("a workspace is created, given a project and deleted", async ({
  page,
  workspace: _w,
  consoleErrors: _,
}) => {
  await page.goto("/workspaces/new");
  await page.getByLabel("Name").fill("Side project");
  await page.getByRole("button", { name: "Create workspace" }).click();
  await expect(page).toHaveURL("/");

  await page.goto("/settings/projects");
  await page.getByRole("button", { name: "New project" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Prices");
  await page.getByRole("button", { name: "Create project" }).click();
  await expect(page.getByRole("table", { name: "Projects" })).toContainText("Prices");
  await screenshots(page, "projects");

  await page.getByRole("link", { name: "General" }).click();
  await expect(page.getByRole("button", { name: "Delete workspace" })).toBeVisible();
  await expect(page.getByText("You are the only owner.")).toBeVisible();
  await screenshots(page, "general");
  await page.getByRole("button", { name: "Delete workspace" }).click();
  await page.getByLabel("Workspace name").fill("Side project");
  await screenshots(page, "delete");
  await page.getByRole("button", { name: "Delete for good" }).click();
  await expect(page.getByRole("button", { name: /^Open / })).toHaveCount(1);
  await expect(page.getByText("You are not a member")).toHaveCount(0);
  await page.getByRole("button", { name: "Open Example" }).click();
  await expect(page).toHaveURL("/");
});

test("the audit log shows changes, keeps its filters when nothing matches, and exports", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const key = await makeKey(workspace, { name: "<b>x</b>" });
  await updateKey(workspace.owner, key.id, { name: "=1+1", ip_allowlist: ["203.0.113.0/24"] });
  await page.goto("/audit-log");
  const entries = page.getByRole("list", { name: "Audit entries" });
  await entries.getByText("Key updated").click();
  await expect(page.getByRole("row", { name: "name <b>x</b> =1+1" })).toBeVisible();
  await screenshots(page, "audit-log");

  await page.getByLabel("Action", { exact: true }).selectOption("key.updated");
  await expect(entries.getByRole("listitem")).toHaveCount(1);
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export CSV" }).click();
  const lines = (await readFile(await (await download).path(), "utf8")).trimEnd().split("\r\n");
  expect(lines).toEqual([expect.stringContaining("created_at"), expect.stringContaining(",'=1+1,")]);

  await page.getByLabel("Search the log").fill("nothing like this");
  await expect(page.getByText("No entries match")).toBeVisible();
  await expect(page.getByLabel("Action", { exact: true })).toHaveValue("key.updated");
  await page.goto("/audit-log?from=03/04/2030");
  await expect(page.getByText("The order of day and month is ambiguous.")).toBeVisible();
});
