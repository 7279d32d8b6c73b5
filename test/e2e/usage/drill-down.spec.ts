import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { DateTime } from "luxon";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { makeKey } from "@/test/support/fixtures";
import { makeRequest, readCsv, sumOf } from "@/test/support/usage";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const ZONE = "Asia/Kathmandu";
test.use({ timezoneId: ZONE, viewport: { width: 1440, height: 900 } });
test.beforeEach(({ context, baseURL }) => context.addCookies([{ name: "hd_tz", value: ZONE, url: baseURL }]));

const rowsOf = (page, name) => page.getByRole("table", { name }).locator("tbody tr");

async function exported(page) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  return readCsv(await readFile(await download.path(), "utf8"));
}

async function expectAccessible(page) {
  expect((await new AxeBuilder({ page }).withTags(["wcag2a", "wcag2aa"]).analyze()).violations).toEqual([]);
}

test("a bar opens the requests behind it, and two clicks say what spends the credits", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const crawler = await makeKey(workspace, { name: "Price crawler" });
  const reports = await makeKey(workspace, { name: "Nightly reports" });
  const today = DateTime.now().setZone(ZONE).startOf("day");
  // The day `ago` days back has `ago` crawls in its first minutes, and one report in its last.
  await Promise.all(
    [1, 2, 3, 4, 5, 6, 8, 10].flatMap((ago) => {
      const day = today.minus({ days: ago });
      const crawl = (minutes) =>
        makeRequest(crawler, {
          at: day.plus({ minutes }).toMillis(),
          cost: 5,
          domain: minutes % 3 ? "shop.example" : "news.example",
          latencyMs: 200 + 90 * minutes,
        });
      const report = makeRequest(reports, {
        at: day.endOf("day").toMillis(),
        outcome: ago % 2 ? "ok" : "upstream_timeout",
      });
      return [...Array.from({ length: ago }, (_, minutes) => crawl(minutes)), report];
    }),
  );
  await rollUpUsage();

  await page.goto("/usage");
  await page.getByRole("radio", { name: "7d" }).click();
  const chart = page.getByRole("figure", { name: "Requests by day" });
  // Chromium reports the zone in its older spelling.
  await expect(chart).toContainText(/Times in Asia\/Kath?mandu/);
  await expect(rowsOf(page, "Usage by key").first()).toContainText(/Price crawler.*105/);
  const bars = chart.locator(".recharts-bar").first().locator("path");
  await expect(bars).toHaveCount(6);
  await screenshots(page, "usage");
  await expectAccessible(page);

  const credits = page.getByRole("figure", { name: "Credits by day" });
  await credits.getByRole("button", { name: "Show table" }).click();
  await expect(credits.locator("tbody td:nth-child(2)")).toHaveText(["0", "6", "10", "16", "20", "26", "30"]);
  expect(sumOf(await exported(page), "credits")).toBe(108);

  await bars.nth(2).hover();
  await expect(chart).toContainText(today.minus({ days: 4 }).toFormat("LLL d, yyyy"));
  await bars.nth(2).click();
  await expect(rowsOf(page, "Requests")).toHaveCount(5);
  await expect(rowsOf(page, "Requests").first()).toContainText(/23:59:59.*upstream_timeout.*refunded/);
  await screenshots(page, "requests");
  await expectAccessible(page);
  expect(sumOf(await exported(page), "cost")).toBe(21);

  await page.goBack();
  await page.getByRole("link", { name: "Price crawler" }).click();
  await expect(rowsOf(page, "Usage by domain")).toHaveText([/shop\.example.*60/, /news\.example.*45/]);
});

test("the live tail shows a refusal as it happens, and its remedy opens the key's form", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const key = await makeKey(workspace, { name: "Office only", ip_allowlist: ["198.51.100.0/24"] });
  await page.goto("/requests");
  await expect(page.getByText("No live requests in the last 30 days")).toBeVisible();
  await page.getByRole("button", { name: "Live tail" }).click();
  await expect(page).toHaveURL(/tail=1/);

  const { traceId } = await makeRequest(key, { ip: "203.0.113.9" });
  await makeRequest(key, { ip: "198.51.100.4" });
  await expect(rowsOf(page, "Requests")).toHaveCount(2);
  await page.getByRole("searchbox", { name: "Search requests" }).fill(traceId);
  await expect(rowsOf(page, "Requests")).toHaveText([/203\.0\.113\.9 is not on this key's allow-list/]);

  await rowsOf(page, "Requests").getByRole("link").first().click();
  await expect(page.getByRole("link", { name: "Add it" })).toBeVisible();
  await screenshots(page, "request");
  await page.getByRole("link", { name: "Add it" }).click();
  await expect(page.getByRole("dialog")).toContainText("198.51.100.0/24");

  await page.goto("/usage?from=03/04/2025");
  await expect(page.getByText("The order of day and month is ambiguous")).toBeVisible();
});
