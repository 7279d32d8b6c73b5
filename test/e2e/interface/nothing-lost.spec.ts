import { startReceiver } from "@/test/fakes/receiver";
import { makeKey, uniqueEmail } from "@/test/support/fixtures";
import { expect, test } from "../support/test";
import { translate } from "../support/translate";
import { button, inspect, revealedSecret } from "./page-steps";

test("a translated page signs in", async ({ page, consoleErrors: _ }) => {
  await page.goto("/sign-in");
  const submit = page.locator("form button[type=submit]").first();
  await expect(submit).toBeEnabled();
  await translate(page);
  const email = uniqueEmail();
  await page.getByLabel("Email").fill(email);
  await submit.click();
  await expect(page.getByText(email)).toBeVisible();
});

test("a translated page edits a key, shows the new value and reveals a webhook's secret", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const key = await makeKey(workspace, { name: "Before" });
  const hook = await startReceiver();
  const dialog = page.getByRole("dialog");
  await page.goto(`/keys/${key.id}?do=edit`);
  await dialog.getByLabel("Name").fill("After");
  await translate(page);
  await dialog.locator("button[type=submit]").click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("After");

  await page.goto("/settings/notifications");
  await button(page, "Add webhook").click();
  await translate(page);
  await dialog.getByLabel("Name").fill("Production");
  await dialog.getByLabel("Endpoint URL").fill(hook.url);
  await button(dialog, "Add").click();
  await expect(page.locator("[data-secret]")).toContainText("whsec_");
  await hook.close();
});

test("a figure inside a translated sentence keeps up", async ({ page, consoleErrors: _ }) => {
  await page.goto("/reference");
  const search = page.getByLabel("Search the reference");
  await search.waitFor();
  await translate(page);
  await search.fill("zzzz");
  await expect(page.getByRole("status").filter({ hasText: "operation" })).toHaveText("0 operations");
});

test("Esc asks before it loses a form or a secret, which can be copied without HTTPS", async ({
  page,
  context,
  workspace: _,
}) => {
  // Browsers withhold it from pages served over plain HTTP, except on this machine.
  await page.addInitScript(() => {
    Object.assign(window, { clipboardForTest: navigator.clipboard });
    delete Navigator.prototype.clipboard;
  });
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const [dialog, question] = [page.getByRole("dialog"), page.getByRole("alertdialog")];
  await page.goto("/keys?do=create");
  await dialog.getByLabel("Name").fill("Half done");
  await page.keyboard.press("Escape");
  await expect(question).toContainText("Discard your changes?");
  await question.evaluate((element) => Promise.all(element.getAnimations().map(({ finished }) => finished)));
  await inspect(page, "discard-question");
  await button(question, "Keep editing").click();
  await expect(dialog.getByLabel("Name")).toHaveValue("Half done");

  await button(dialog, "Create key").click();
  const secret = await revealedSecret(page);
  await page.waitForURL(/keys\/key_/);
  await dialog.getByRole("radio", { name: "Python" }).click();
  await expect(dialog.getByRole("group", { name: "Your first request" })).toContainText("hd.scrape(");
  await inspect(page, "new-key-python");
  await button(dialog, "Close").click();
  await expect(question).toContainText("Close without copying?");
  await page.keyboard.press("Escape");
  await button(dialog, "Copy key").click();
  await expect.poll(() => page.evaluate("clipboardForTest.readText()")).toBe(secret);
  await page.keyboard.press("Escape");
  await expect(dialog.or(question)).toHaveCount(0);
});

test("the live tail says that it is reconnecting while the server is away", async ({
  page,
  workspace: _,
}) => {
  await page.goto("/requests?tail=1");
  await expect(button(page, "Live tail")).toBeEnabled();
  await page.route("**", (route) => route.abort("connectionrefused"));
  await expect(page.getByText("Reconnecting")).toBeVisible();
  await page.unroute("**");
  await expect(page.getByText("Reconnecting")).toBeHidden();
  await expect(page).toHaveURL(/tail=1/);
});

test("anyone can read the manual, with this server's address in it", async ({ page, baseURL, request }) => {
  const { error } = await (await request.get("/v1/balance")).json();
  await page.goto(error.docs_url);
  await expect(page.locator(":target")).toHaveText("missing_credentials");
  await inspect(page, "docs-errors");
  await page.getByRole("link", { name: "Docs", exact: true }).click();
  await expect(page.getByRole("group", { name: "Shell" }).first()).toContainText(`${baseURL}/v1/scrape`);
});

test("the request log filters by date and time of day", async ({ page, workspace, request }) => {
  await request.get("/v1/balance", { headers: { authorization: `Bearer ${workspace.adminKey}` } });
  const [date, time] = await page.evaluate(() =>
    new Date(Date.now() + 120_000).toLocaleString("sv").split(" "),
  );
  await page.goto("/requests");
  await expect(page.getByRole("table")).toContainText("/v1/balance");
  await page.getByLabel("From", { exact: true }).fill(date);
  await page.getByLabel("From time").fill(time.slice(0, 5));
  await expect(page).toHaveURL(/from=[\d-]+T\d\d%3A\d\d/);
  await expect(page.getByRole("table")).toHaveCount(0);
  await inspect(page, "requests-by-time");
});
