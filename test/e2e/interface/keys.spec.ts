import { db } from "@/lib/base/db/client";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { updateKey } from "@/lib/features/keys/update-key";
import { newId } from "@/lib/base/secrets/random";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { screenshots } from "../support/screenshots";
import { expect, signIn, test } from "../support/test";
import { button, inspect, revealedSecret } from "./page-steps";

test.use({ timezoneId: "Europe/Berlin" });

test("editing names a bad entry, keeps what was typed, and saves only what was touched", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  // The second 02:30 of the night that Berlin's clocks go back, with seconds the form cannot show.
  const expiry = "2060-10-31T01:30:45.123Z";
  const key = await makeKey(workspace, { expires_at: expiry, credit_ceiling: 0 });
  const dialog = page.getByRole("dialog");
  await page.goto(`/keys/${key.id}`);
  await expect(page.getByText("Times in Europe/Berlin")).toBeVisible();
  await button(page, "Edit").click();
  await expect(dialog.getByLabel("Date and time (Europe/Berlin)")).toHaveValue("2060-10-31T02:30");

  const allowList = dialog.getByLabel("IP allow-list");
  await dialog.getByLabel("Name").fill("Renamed");
  await allowList.fill("203.0.113.7, 010.0.0.1");
  await button(dialog, "Save changes").click();
  await expect(allowList).toHaveAccessibleDescription(/"010.0.0.1" is ambiguous/);
  await expect(allowList).toBeFocused();
  await inspect(page, "key-edit");

  await updateKey(workspace.owner, key.id, { credit_ceiling: 77 });
  await allowList.fill("203.0.113.7; 2001:db8::/32 # office");
  await button(dialog, "Save changes").click();
  await expect(page.getByRole("heading", { name: "Renamed" })).toBeVisible();
  expect(await getKey(workspace.owner, key.id)).toMatchObject({
    expires_at: expiry,
    credit_ceiling: 77,
    ip_allowlist: ["203.0.113.7/32", "2001:db8::/32"],
  });

  await button(page, "Disable").click();
  await button(dialog, "Disable key").click();
  await expect(page.getByText("This key is disabled")).toBeVisible();
  await button(page, "Enable").click();
  await expect(button(page, "Disable")).toBeVisible();
});

test("tabs and filters narrow the list, and a pasted key is found without being sent", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const sandbox = await makeKey(workspace, { name: "Sandbox", mode: "test" });
  const paused = await makeKey(workspace, { name: "<b>x</b>".padEnd(100, "W") });
  await updateKey(workspace.owner, paused.id, { disabled: true });
  const names = page.getByRole("table", { name: "Keys" }).getByRole("link");
  const sent = [];
  page.on("request", (request) => sent.push(request.url(), request.postData()));

  await page.goto("/keys");
  await page.getByRole("combobox", { name: "Status" }).selectOption("Disabled");
  await expect(page).toHaveURL("/keys?status=disabled");
  await expect(names).toHaveText([paused.name]);

  await page.getByRole("searchbox").fill(`Authorization: Bearer ${sandbox.secret}`);
  await expect(names).toHaveText(["Sandbox"]);
  await expect(page).toHaveURL(`/keys?status=disabled&q=${sandbox.id}`);
  expect(sent.join()).not.toContain(sandbox.secret.slice(-26));

  await button(page, "Clear filters").click();
  await expect(names).toHaveCount(2);
  await page.getByRole("tab", { name: "Test 1" }).click();
  await expect(names).toHaveText(["Sandbox"]);
  await expect(page.getByRole("banner")).toContainText("Test mode");
  await screenshots(page, "keys-test-mode");

  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto(`/keys/${paused.id}`);
  await expect(page.getByRole("heading", { name: paused.name })).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await button(page, "Open navigation").click();
  await page.getByRole("dialog").getByRole("link", { name: "Keys" }).click();
  await expect(names).toHaveText(["Sandbox"]);
});

test("developers and viewers are offered only what they may do", async ({ page, context }) => {
  const workspace = await makeWorkspace();
  const developer = await makeMember(workspace, "developer");
  const own = await makeKey({ owner: developer }, { scopes: ["scrape"] });
  const others = await makeKey(workspace, { scopes: ["scrape"] });
  const controls = page.getByRole("button", { name: /^(Edit|Rotate|Disable|Revoke|Create key)$/ });
  const offeredOn = async (path) => {
    await page.goto(path);
    await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
    return controls.allInnerTexts();
  };

  await signIn(context, developer.userId);
  expect(await offeredOn(`/keys/${own.id}`)).toEqual(["Edit", "Disable"]);
  expect(await offeredOn(`/keys/${others.id}`)).toEqual([]);
  await page.goto("/keys?do=create");
  await page.getByRole("dialog").getByText("Scopes and limits").click();
  await expect(page.getByRole("checkbox", { name: "admin" })).toBeDisabled();

  await signIn(context, (await makeMember(workspace, "viewer")).userId);
  expect(await offeredOn("/keys")).toEqual([]);
  expect(await offeredOn(`/keys/${own.id}`)).toEqual([]);
});

test("a form acts on its own workspace after another tab has switched", async ({
  page,
  context,
  workspace,
}) => {
  const other = await makeWorkspace({ name: "Other" });
  await db().membership.create({
    data: { id: newId("mem"), workspaceId: other.id, userId: workspace.owner.userId, role: "owner" },
  });
  await page.goto("/keys?do=create");
  await page.getByRole("dialog").getByLabel("Name").fill("Made in the first tab");

  const second = await context.newPage();
  await second.goto("/keys");
  await button(second, "Workspace: Example").click();
  await second.getByRole("menuitemradio", { name: "Other" }).click();
  await expect(button(second, "Workspace: Other")).toBeVisible();

  await button(page.getByRole("dialog"), "Create key").click();
  const { data: made } = await listKeys(workspace.owner, { q: await revealedSecret(page) });
  expect(made).toMatchObject([{ name: "Made in the first tab" }]);
  await button(page, "Done").click();
  await expect(page.getByRole("heading", { name: "Made in the first tab" })).toBeVisible();

  await second.goto(`/keys/${made[0].id}?workspace=${other.id}`);
  await expect(second.getByRole("heading", { name: "Not found in this workspace" })).toBeVisible();
  await screenshots(second, "not-found");
});
