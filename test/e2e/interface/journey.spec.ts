import { exec } from "node:child_process";
import { promisify } from "node:util";
import { startTargetSite } from "@/test/fakes/target-site";
import { uniqueEmail } from "@/test/support/fixtures";
import { linkMailedTo } from "../support/mailbox";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";
import { button, inspect, revealedSecret } from "./page-steps";

/** Runs the page's own `curl` line, aimed at `url` in place of its example. */
async function runCurl(line: string, url: string) {
  expect(line).toContain("/v1/scrape?url=https://example.com");
  const command = `${line.replace("https://example.com", url)} --silent --noproxy '*' --write-out '\n%{http_code}'`;
  const [body, status] = (await promisify(exec)(command)).stdout.split(/\n(?=\d+$)/);
  return { status: Number(status), body: JSON.parse(body) };
}

let site;
test.beforeAll(async () => (site = await startTargetSite()));
test.afterAll(() => site.close());

test("an owner signs in, creates a key, calls the API, sees the charge and revokes the key", async ({
  page,
  consoleErrors: _,
}) => {
  const email = uniqueEmail();
  const url = site.page("<h1>A real page</h1>");
  const dialog = page.getByRole("dialog");

  await page.goto("/keys");
  await expect(button(page, "Email me a sign-in link")).toBeEnabled();
  await page.getByLabel("Email address").fill(email);
  await button(page, "Email me a sign-in link").click();
  await page.goto(await linkMailedTo(email, "/sign-in/confirm"));
  await button(page, "Sign in").click();

  await expect(page.getByRole("tab", { name: "Live 0" })).toBeEnabled();
  await screenshots(page, "keys-empty");
  await page.getByRole("link", { name: "Create your first live key" }).click();
  await dialog.getByLabel("Name").fill("Production crawler");
  await dialog.getByText("Scopes and limits").click();
  await dialog.getByLabel("Credit ceiling").fill("1,000");
  await button(dialog, "Create key").click();
  const secret = await revealedSecret(page);
  const curl = await dialog.getByRole("group", { name: "Your first request" }).innerText();
  await expect(page).toHaveURL(`/keys/key_${secret.slice(8, 14)}`);
  await expect(page.locator("h1")).toHaveText("Production crawler");
  await inspect(page, "key-secret");
  await button(dialog, "Done").click();

  expect(await runCurl(curl, url)).toMatchObject({
    status: 200,
    body: { html: "<h1>A real page</h1>", meta: { credits_used: 1 } },
  });
  await expect(page.getByRole("table", { name: "Recent requests" }).getByRole("row").nth(1)).toContainText(
    url,
  );
  await expect(page.getByRole("meter")).toHaveAttribute("aria-valuetext", "1 of 1,000");
  await expect(
    page.getByRole("figure", { name: "Requests by hour" }).locator(".recharts-bar-rectangle path"),
  ).toHaveCount(1);

  await button(page, "Revoke").click();
  await expect(dialog).toContainText("1 request in the last hour");
  await dialog.getByLabel("Reason").fill("Trial over");
  await inspect(page, "key-revoke");
  await button(dialog, "Revoke key").click();
  await expect(page.getByText("Reason: Trial over")).toBeVisible();

  expect(await runCurl(curl, url)).toMatchObject({
    status: 401,
    body: { error: { code: "revoked", reason: "Trial over" } },
  });
  expect(site.visits(url)).toBe(1);

  await page.goBack();
  await expect(page.getByText("1 revoked key is not shown.")).toBeVisible();
  await expect(page.getByRole("tab", { name: "Live 0" })).toBeVisible();
  await expect(dialog).toHaveCount(0);
  expect(await page.content()).not.toContain(secret);
  await page.getByRole("link", { name: "Show revoked keys" }).click();
  await expect(page.getByRole("row", { name: "Production crawler" })).toContainText("Revoked");
});
