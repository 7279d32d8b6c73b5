import { readFile } from "node:fs/promises";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { makeKey } from "@/test/support/fixtures";
import { makeRequest, readCsv } from "@/test/support/usage";
import { expect, test } from "../support/test";
import { button, inspect, revealedSecret } from "./page-steps";

test("a limit is tried on past requests before it is saved, and lifting one asks first", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const key = await makeKey(workspace, {
    name: "Crawler",
    scopes: ["scrape"],
    credit_ceiling: 900,
    metadata: { note: "two\nlines" },
  });
  for (const ip of ["198.51.100.7", "203.0.113.7", "203.0.113.7"])
    await makeRequest(key, { ip, cost: 10, tag: "nightly" });
  const dialog = page.getByRole("dialog");
  await page.goto(`/keys/${key.id}?do=edit`);
  await dialog.getByLabel("IP allow-list").fill("• 198.51.100.9/24 # office");
  await expect(dialog.getByText("Read as: 198.51.100.0/24")).toBeVisible();
  const replay = dialog.getByRole("status");
  await expect(replay).toContainText(
    "This would have refused 2 of 3 requests in the last 30 days, all from 203.0.113.7.",
  );
  const refusedRequest = await replay.getByRole("link").first().getAttribute("href");

  await dialog.getByLabel("Budget in credits").fill("1,000");
  await dialog.getByLabel("Allowed domains").fill("https://Example.com/shop");
  await dialog.getByLabel("Credit ceiling", { exact: true }).fill("");
  await button(dialog, "Add metadata").click();
  await dialog.getByLabel("Metadata field 2").fill("customer");
  await dialog.getByLabel("Metadata value 2").fill("42");
  await button(dialog, "Save changes").click();
  await expect(dialog.getByText("Confirm that you want to remove the credit ceiling.")).toBeVisible();
  await expect(replay).toContainText("2 of 3");
  await inspect(page, "key-replay");
  await dialog.getByLabel("Yes, remove the credit ceiling").check();
  await button(dialog, "Save changes").click();
  await expect(page.getByText("970 of 1,000 credits left this month")).toBeVisible();
  expect(await getKey(workspace.owner, key.id)).toMatchObject({
    credit_ceiling: null,
    allowed_domains: ["example.com"],
    metadata: { note: "two\nlines", customer: "42" },
  });
  await inspect(page, "key-budget");

  await button(page, "Duplicate").click();
  await button(dialog, "Create key").click();
  const { data: copies } = await listKeys(workspace.owner, { q: await revealedSecret(page) });
  expect(copies).toMatchObject([
    { name: "Crawler (copy)", ip_allowlist: ["198.51.100.0/24"], budget: { credits: 1000, used: 0 } },
  ]);
  await button(dialog, "Done").click();
  await page.getByRole("link", { name: "Lost it? Rotate" }).click();
  await expect(dialog).toContainText("Rotate “Crawler (copy)”");

  await page.goto(refusedRequest);
  await expect(page.getByText("nightly")).toBeVisible();
});

test("the workspace's time zone, project budgets and rules are set in Settings", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  await makeRequest(await makeKey(workspace, { name: "Old crawler" }), { cost: 90 });
  const dialog = page.getByRole("dialog");
  await page.goto("/settings");
  await button(page, "Change time zone").click();
  await dialog.getByRole("combobox").fill("europe/berlin");
  await button(dialog, "Save").click();
  await expect(page.getByText("Budgets reset at midnight in Europe/Berlin.")).toBeVisible();

  await page.goto("/settings/projects");
  await page.getByRole("button", { name: /^Actions for/ }).click();
  await page.getByRole("menuitem", { name: "Set a budget" }).click();
  await dialog.getByLabel("Budget in credits").fill("100");
  await button(dialog, "Save budget").click();
  await expect(page.getByText("10 of 100 credits left this month")).toBeVisible();
  await inspect(page, "project-budget");

  await page.goto("/keys?do=create");
  await dialog.getByLabel("Name").fill("New crawler");
  await expect(dialog.getByLabel("Budget in credits")).toBeHidden();
  await inspect(page, "key-create");

  const settings = await page.context().newPage();
  await settings.goto("/settings/security");
  await button(settings, "Change rules").click();
  await settings.getByLabel("Longest lifetime in days").fill("45");
  await settings.getByLabel("Require a budget or a credit ceiling").check();
  await button(settings, "Save rules").click();
  await expect(settings.getByRole("row", { name: "Old crawler" })).toContainText(
    "Never expires · No budget or ceiling",
  );
  await inspect(settings, "key-rules");

  // The form was drawn before the rules, so its folded fields now hold the problem.
  await button(dialog, "Create key").click();
  await expect(dialog.getByLabel("Budget in credits")).toBeFocused();
  await expect(dialog.getByText("to expire within 45 days")).toBeVisible();
  await page.goto("/keys?do=create");
  await dialog.getByLabel("Name").fill("New crawler");
  await dialog.getByLabel("Budget in credits").fill("500");
  await expect(dialog.getByLabel("Expires")).toHaveValue("45");
  await button(dialog, "Create key").click();
  expect(await revealedSecret(page)).toMatch(/^hd_live_/);
});

test("many keys are sorted, revoked together and exported", async ({ page, workspace, consoleErrors: _ }) => {
  const limits = {
    budget: { credits: 5000, period: "week" },
    rate_limit: { limit: 5 },
    ip_allowlist: ["203.0.113.0/24"],
  };
  await makeRequest(await makeKey(workspace, { name: "Müller", ...limits }), { cost: 7 });
  await makeKey(workspace, { name: "Zebra" });
  await makeKey(workspace, { name: "beta", credit_ceiling: 100, allowed_domains: ["example.com"] });
  const names = page.getByRole("table", { name: "Keys" }).getByRole("link");
  const dialog = page.getByRole("dialog");
  await page.goto("/keys");
  await page.getByRole("combobox", { name: "Order" }).selectOption("By name");
  await expect(names).toHaveText(["Admin key", "beta", "Müller", "Zebra"]);
  await expect(page.getByRole("img", { name: "Rate limit: 5 requests per second" })).toBeVisible();

  await page.getByLabel("Select Müller").check();
  await page.getByLabel("Select Zebra").check();
  await inspect(page, "keys-selected");
  await button(page, "Revoke").click();
  await expect(dialog.getByRole("status")).toContainText("1 request in the last hour, with 1 key");
  await inspect(page, "keys-revoke-many");
  await button(dialog, "Revoke 2 keys").click();
  await expect(names).toHaveText(["Admin key", "beta"]);
  await expect(page.getByText("2 keys revoked")).toBeVisible();

  await page.getByRole("link", { name: "Show revoked keys" }).click();
  await expect(names).toHaveText(["Müller", "Zebra"]);
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export CSV" }).click();
  expect(await readCsv(await readFile(await (await download).path(), "utf8"))).toMatchObject([
    { name: "Müller", status: "revoked", credits_used: "7" },
    { name: "Zebra" },
  ]);
});
