import AxeBuilder from "@axe-core/playwright";
import { db } from "@/lib/base/db/client";
import { getKey } from "@/lib/features/keys/read-keys";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { getMonitorSettings } from "@/lib/features/monitors/settings";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { apiClient } from "@/test/support/api-client";
import { makeKey } from "@/test/support/fixtures";
import { addTraffic, DAY, daysAgo, giveHistory } from "@/test/support/made-up-traffic";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const api = apiClient(() => process.env.APP_URL);

async function spend({ secret: key }, cost) {
  const request = { key, scope: "scrape", ip: "203.0.113.7", cost };
  expect((await api.post("/v1/service/verify", process.env.SERVICE_TOKEN, request)).status).toBe(200);
}

async function lookAt(page, name) {
  await page.evaluate(() => scrollTo(0, 0));
  await screenshots(page, name);
  expect.soft((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
}

test("a new workspace's checklist notices its first request", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const [live, testKey] = [await makeKey(workspace), await makeKey(workspace, { mode: "test" })];
  await page.goto("/");
  await expect(page.getByText("Waiting for your first live request")).toBeVisible();
  await lookAt(page, "overview-new");

  await spend(testKey, 1);
  await expect(page.getByText("A test key has been used already")).toBeVisible();
  await spend(live, 7);
  await expect(page.getByText("Your first request has arrived")).toBeVisible();
  await expect(page.getByRole("heading", { name: "Nothing needs your attention" })).toBeVisible();
  await expect(page.getByText("we cannot tell whether a key has leaked")).toBeVisible();
  await expect(page.locator("dt:text-is('Requests') + dd")).toHaveText("1");
  await expect(page.locator("dt:text-is('Credits spent') + dd")).toHaveText("7");
  await lookAt(page, "overview-calm");
});

test("what needs attention comes first, and is mended from there", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const crawler = await makeKey(workspace, {
    name: "Price crawler",
    scopes: ["scrape", "serp"],
    credit_ceiling: 50_000,
  });
  await giveHistory(crawler, { age: 60, scopes: { scrape: 0 }, addresses: { "203.0.113.9": 40 } });
  const requests = (time) => 8 + (Math.floor(time / DAY) % 7) * 2;
  await addTraffic(crawler, { from: Date.now() - 32 * DAY, to: Date.now(), requests });
  for (const region of ["eu", "us", "in", "br"]) {
    await makeKey(workspace, { name: `Importer ${region}`, expires_at: daysAgo(-5).toISOString() });
  }
  await giveHistory(await makeKey(workspace, { name: "<b>Old</b> experiment" }), { age: 400 });
  const leaked = await makeKey(workspace, { name: "Deploy script" });
  await respondToLeak(sha256Hex(leaked.secret), { source: "github", foundBy: "scan", title: "example/repo" });
  await db().wallet.update({ where: { workspaceId: workspace.id }, data: { balance: 0 } });
  await runMonitors();

  await page.goto("/");
  const rows = (name) => page.getByRole("list", { name }).getByRole("listitem");
  await expect(rows("Leaked keys")).toContainText(["Replacement waiting"]);
  await expect(rows("Credits and payments")).toContainText(["Out of credits"]);
  await expect(rows("Firing monitors")).toContainText(["Near its ceiling"]);
  await expect(rows("Expiring keys")).toHaveCount(3);
  await page.getByText("Holds scopes it does not use").click();
  await lookAt(page, "overview-busy");

  await page.getByRole("button", { name: "Drop unused scopes" }).click();
  await expect(page.getByRole("dialog")).toContainText("serp");
  await screenshots(page, "overview-remedy");
  await page.getByRole("button", { name: "Drop scopes" }).click();
  await expect(page.getByText("Holds scopes it does not use")).toBeHidden();
  await page.getByRole("link", { name: "Show all 4" }).click();
  await expect(rows("Expiring keys")).toHaveCount(4);

  await page.goto(`/keys/${crawler.id}`);
  await expect(rows("Key health")).toHaveCount(2);
  await screenshots(page, "key-health");
  await page.getByRole("button", { name: "Set allow-list" }).click();
  await page.getByRole("button", { name: "Allow only these" }).click();
  await expect(rows("Key health")).toHaveCount(1);
  expect(await getKey(workspace.owner, crawler.id)).toMatchObject({
    scopes: ["scrape"],
    ip_allowlist: ["203.0.113.9/32"],
  });

  await page.goto("/settings/monitors");
  await expect(rows("Alerts")).toHaveCount(1);
  await lookAt(page, "monitors");
  await page.getByRole("button", { name: "Mark as expected" }).click();
  await expect(page.getByText("Expected", { exact: true })).toBeVisible();

  await page.goto(`/?workspace=${workspace.id}&mode=test`);
  await expect(page.getByRole("heading", { name: "Create a test key" })).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(/Price crawler|Importer|Deploy script/);
});

test("an owner tunes a monitor", async ({ page, workspace, consoleErrors: _ }) => {
  await page.goto("/settings/monitors");
  await page.getByRole("button", { name: "Edit Spend spike" }).click();
  await page.getByLabel("Times the usual spend").fill("1");
  await page.getByLabel("Disable the key automatically").check();
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Use a whole number from 3 to 1,000.")).toBeVisible();
  await page.getByLabel("Times the usual spend").fill("10");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("The key is then disabled.")).toBeVisible();
  await page.getByRole("switch", { name: "New network" }).click();
  await expect
    .poll(() => getMonitorSettings(workspace.owner))
    .toMatchObject({ spike_factor: 10, spike_disables_key: true, network_enabled: false });
});
