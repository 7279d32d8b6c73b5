import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { db } from "@/lib/base/db/client";
import { startSmtp } from "@/test/fakes/smtp";
import { startDemo } from "@/test/support/demo";
import { makeTempFolder } from "@/test/support/postgres";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

test("the demo signs a newcomer in to sample data, and leaves the real database and mail alone", async ({
  page,
  consoleErrors: _,
}) => {
  test.setTimeout(400_000);
  const root = makeTempFolder();
  const real = join(root, "data");
  const smtp = await startSmtp();
  writeFileSync(join(root, ".env"), `SMTP_URL=${smtp.url}\n`);
  // It inherits the shared server's DATABASE_URL, AUTH_SECRET and Stripe settings.
  let demo = await startDemo(real, { SMTP_URL: undefined }, root);
  try {
    await page.goto(demo.sign_in_url);
    await page.getByRole("button", { name: "Sign in" }).click();
    await expect(page.getByText("Sample data", { exact: false }).first()).toBeVisible();
    for (const [path, text] of [
      ["", "Price alerts"],
      ["keys", "Archive backfill"],
      ["usage", "Price tracker"],
      ["billing", "SAMPLE-0001"],
    ]) {
      await page.goto(`${demo.url}/${path}`);
      await expect(page.getByText(text).filter({ visible: true }).first()).toBeVisible();
      await screenshots(page, `demo-${path || "overview"}`);
    }
    const callApi = (key: string) =>
      fetch(`${demo.url}/v1/scrape?url=https://example.com`, { headers: { authorization: `Bearer ${key}` } });
    const { test_key: key, sign_in_url: firstLink } = demo;
    expect((await callApi(key)).status).toBe(200);

    await page.goto(demo.back_office.url);
    await page.getByRole("button", { name: "Sign in" }).click();
    await page.getByLabel("Code", { exact: true }).fill(demo.back_office.code);
    await page.getByRole("button", { name: "Continue" }).click();
    await expect(page.getByRole("table", { name: "Fastest-growing workspaces" })).toContainText(
      "Sample ticket bot",
    );
    await screenshots(page, "demo-back-office");

    await page.context().clearCookies();
    await page.goto(`${demo.url}/sign-in`);
    await page.getByLabel("Email address").fill("viewer@example.com");
    await page.getByRole("button", { name: "Email me a sign-in link" }).click();
    await expect.poll(() => demo.log()).toContain("To: viewer@example.com");
    await page.goto("about:blank");
    expect(smtp.mails).toEqual([]);
    expect(existsSync(real)).toBe(false);
    expect(await db().apiKey.count({ where: { name: "Archive backfill" } })).toBe(0);

    await demo.stop();
    demo = await startDemo(real);
    expect(demo.test_key).toBeNull();
    expect(new URL(demo.sign_in_url).search).not.toBe(new URL(firstLink).search);
    expect((await callApi(key)).status).toBe(200);
  } finally {
    await Promise.all([demo.stop(), smtp.down()]);
    rmSync(root, { recursive: true });
  }
});
