import { startTargetSite } from "@/test/fakes/target-site";
import { makeKey, makeMember } from "@/test/support/fixtures";
import { button, inspect, tryKey } from "../interface/page-steps";
import { expect, signIn, test } from "../support/test";

test("the reference is public, searchable and loads only from us", async ({ page, consoleErrors: _ }) => {
  test.slow();
  const origins = new Set();
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  await page.goto("/reference#revokeKey");
  await expect(page.getByRole("heading", { name: "Revoke a key" })).toBeInViewport();

  const search = page.getByRole("searchbox");
  await search.fill("GRACE_seconds ");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["Rotate a key"]);
  await page.getByText("Fields of the reply").click();
  await expect(page.getByText("secret", { exact: true })).toBeVisible();
  await inspect(page, "reference-search");
  await search.fill("workspace_balance");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["Errors"]);
  await search.fill("no such thing at all");
  await button(page, "Clear the search").click();
  await expect(page.getByRole("heading", { name: "Search the web", exact: true })).toBeVisible();

  await page.setViewportSize({ width: 375, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect([...origins]).toEqual([process.env.APP_URL]);
});

test("the playground sends with a new test key, and keeps it to itself", async ({
  page,
  workspace: _workspace,
  consoleErrors: _,
}) => {
  test.slow();
  await page.goto("/playground");
  await button(page, "Send").click();
  await expect(page.getByText("Enter an API key first.")).toBeVisible();
  await button(page, "Create a test key").click();
  await expect(page.getByLabel("API key")).toHaveValue(/^hd_test_/);
  const secret = await page.getByLabel("API key").inputValue();
  await button(page, "Send").click();
  await expect(page.getByRole("group", { name: "Reply body" })).toContainText('"price": 49.99');
  await expect(page.getByRole("status").filter({ hasText: "200" })).toContainText("0 credits");
  await expect(page.getByRole("heading", { name: "Sample Desk Lamp" })).toHaveCount(0);
  await inspect(page, "playground");

  await page
    .getByLabel("Body", { exact: true })
    .fill(JSON.stringify({ url: `https://example.com/${secret}` }));
  await page.getByRole("radio", { name: "Node" }).click();
  await expect(page.getByRole("group", { name: "Node" })).toContainText("example.com/key_");
  const reference = await page.context().newPage();
  await reference.goto("/reference");
  await expect(reference.getByRole("radio", { name: "Node" }).first()).toBeChecked();
  await reference.close();
  const kept = await page.evaluate(() =>
    JSON.stringify([location.href, localStorage, sessionStorage, document.cookie]),
  );
  expect(kept).not.toContain(secret);
});

test("a viewer streams with a pasted key, stops, and is asked before revoking", async ({
  page,
  context,
  workspace,
  consoleErrors: _,
}) => {
  test.slow();
  const site = await startTargetSite();
  const doomed = await makeKey(workspace);
  await signIn(context, (await makeMember(workspace, "viewer")).userId);
  await page.goto("/playground?operation=openStream");
  await page.getByLabel("API key").fill(`HYPEDATA_API_KEY="${workspace.adminKey}"`);
  await expect(button(page, "Create a test key")).toHaveCount(0);
  await page
    .getByLabel("Body", { exact: true })
    .fill(JSON.stringify({ urls: [site.page("<h1>First</h1>"), site.page(() => {})] }));
  await button(page, "Send").click();
  await expect(page.getByRole("group", { name: "Events, newest first" })).toContainText("<h1>First</h1>");
  await button(page, "Stop").click();
  await expect(page.getByText("Stopped", { exact: true })).toBeVisible();
  await site.close();

  await page.getByLabel("Operation").selectOption("revokeKey");
  await page.getByLabel("Id", { exact: true }).fill(doomed.secret);
  await button(page, "Send").click();
  await expect(page.getByRole("dialog")).toContainText(`DELETE /v1/keys/${doomed.id}`);
  expect(await tryKey(doomed.secret)).toBe("ok");
  await button(page, "Send it").click();
  await expect(page.getByRole("group", { name: "Reply body" })).toContainText('"status": "revoked"');
});
