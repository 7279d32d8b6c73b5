import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { setUpStripe } from "@/lib/features/billing/stripe/set-up-stripe";
import { freePort } from "@/lib/base/network/free-port";
import { apiClient } from "@/test/support/api-client";
import { balanceOf, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { startServer } from "@/test/support/server-process";
import { screenshots } from "../support/screenshots";
import { expect, signIn, test } from "../support/test";

const api = apiClient(() => process.env.APP_URL);
const spend = ({ adminKey }, cost = 1) =>
  api.verify(adminKey, { cost }, { authorization: `Bearer ${process.env.SERVICE_TOKEN}` });
const press = (page, name: string) => page.getByRole("button", { name, exact: true }).click();

test.beforeAll(() => setUpStripe());

async function signInAsOwner(page, credits: number) {
  const workspace = await makeWorkspace({ plan: "free", credits });
  await signIn(page.context(), workspace.owner.userId);
  return workspace;
}

test("run dry, get 402, buy credits, call again, open the invoice, and top up by itself", async ({
  page,
  consoleErrors: _,
}) => {
  const workspace = await signInAsOwner(page, 5);
  await spend(workspace, 5);
  expect((await spend(workspace)).body.error.code).toBe("workspace_balance");
  await page.goto("/billing");
  await expect(page.getByText("Out of credits")).toBeVisible();
  await screenshots(page, "billing-empty");

  await press(page, "Buy credits");
  await page.getByLabel("Amount in US dollars").fill("5");
  await press(page, "Continue to payment");
  await expect(page.getByText("Use whole dollars, from $10 to $10,000.")).toBeVisible();
  await page.getByRole("button", { name: /^\$50 / }).click();
  await screenshots(page, "billing-buy");
  await press(page, "Continue to payment");
  await press(page, "Pay by card");
  await expect(page.getByText("Payment of $50 received")).toBeVisible();
  expect((await spend(workspace)).body.balance).toBe(49_999);

  const opened = page.waitForEvent("popup");
  await page.getByRole("link", { name: /^HD-/ }).click();
  await expect((await opened).getByText("50,000 Hypedata credits")).toBeVisible();
  await (await opened).close();

  await press(page, "Set up");
  await page.getByLabel("When the balance falls below").fill("40,000");
  await press(page, "Turn on");
  await expect(page.getByText("Automatic top-up is on")).toBeVisible();
  await spend(workspace, 10_000);
  await expect.poll(() => balanceOf(workspace)).toBe(49_999);
  await page.reload();
  await expect(page.getByText("$10 of the $100 monthly cap is used")).toBeVisible();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await screenshots(page, "billing-paid");
});

test("subscribe, upgrade, cancel, and cancel in the portal", async ({ page, consoleErrors: _ }) => {
  const workspace = await signInAsOwner(page, 0);
  const plan = async () => (await api.get("/v1/balance", workspace.adminKey)).body.plan;
  await page.goto("/billing");
  await press(page, "Subscribe to Pro");
  await press(page, "Pay by card");
  await expect(page.getByText(/Renews on .* for \$49/)).toBeVisible();
  expect(await plan()).toBe("pro");
  await screenshots(page, "billing-pro");

  await press(page, "Upgrade to Scale");
  await expect(page.getByText(/You pay \$(250|249\.9\d) now/)).toBeVisible();
  await screenshots(page, "billing-upgrade");
  await press(page, "Pay and upgrade");
  await expect(page.getByText(/Renews on .* for \$299/)).toBeVisible();
  await press(page, "Cancel subscription");
  await press(page, "End subscription");
  await expect(page.getByText(/^Ends on/)).toBeVisible();
  expect(await plan()).toBe("scale");

  await press(page, "Keep Scale");
  await expect(page.getByText(/Renews on/)).toBeVisible();
  await press(page, "Manage cards and details");
  await expect(page.getByRole("heading", { name: "Customer portal" })).toBeVisible();
  await press(page, "Cancel subscription");
  await page.getByRole("link", { name: "Return" }).click();
  await expect(page.getByText(/^Ends on/)).toBeVisible();
});

test("a taxed and discounted purchase, its invoice, and the month's statement on screen, on paper and as CSV", async ({
  page,
  consoleErrors: _,
}) => {
  const workspace = await signInAsOwner(page, 0);
  await page.goto("/billing");
  await press(page, "Add address");
  await page.getByLabel("Email address").fill("accounts@example.com");
  await press(page, "Save");
  await expect(page.getByText("accounts@example.com also gets invoices")).toBeVisible();

  await press(page, "Buy credits");
  await page.getByLabel("Amount in US dollars").fill("100");
  await press(page, "Continue to payment");
  await press(page, "Enter the code LAUNCH20");
  await expect(page.getByText("Total $80.00")).toBeVisible();
  await press(page, "Buy as a German company");
  await expect(page.getByText("Total $95.20")).toBeVisible();
  await press(page, "Pay by card");
  await expect(page.getByText("Payment of $95.20 received")).toBeVisible();
  await expect(page.getByText("100,000 credits were added.")).toBeVisible();
  await expect(page.getByRole("row", { name: /HD-.*Paid \$20 \$15\.20 \$95\.20/ })).toBeVisible();
  await screenshots(page, "billing-taxed");

  const opened = page.waitForEvent("popup");
  await page.getByRole("link", { name: /^HD-/ }).click();
  await expect((await opened).getByText("Beispiel GmbH, Musterstraße 1, Berlin, DE123456789")).toBeVisible();
  await (await opened).close();

  await spend(workspace, 1234);
  await page.getByRole("table", { name: "Statements" }).getByRole("link").first().click();
  await expect(page.getByRole("heading", { name: /^Statement for / })).toBeVisible();
  await expect(page.getByText("Tax ID DE123456789")).toBeVisible();
  await expect(page.getByText("98,766")).toBeVisible();
  await expect(page.getByRole("table", { name: "Spent by key" })).toContainText("1,234");
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await screenshots(page, "billing-statement");

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export CSV" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toMatch(
    /,Default,key_\w+,Admin key,.*,1,-1234\r\n/,
  );

  await page.emulateMedia({ media: "print", colorScheme: "dark" });
  for (const role of ["complementary", "banner", "button"] as const)
    await expect(page.getByRole(role)).toHaveCount(0);
  await expect(page.getByText("98,766")).toHaveCSS("color", "rgb(0, 0, 0)");
  await screenshots(page, "billing-statement-print");
});

test("a bank debit shows as pending, and a viewer sees the figures but no controls", async ({ page }) => {
  const workspace = await signInAsOwner(page, 700);
  await page.goto("/billing");
  await press(page, "Buy credits");
  await press(page, "Continue to payment");
  await press(page, "Pay by bank debit");
  await expect(page.getByText("Payment of $10 pending")).toBeVisible();
  await expect(page.getByText(/as soon as your bank confirms it/)).toBeVisible();
  expect(await balanceOf(workspace)).toBe(700);

  await page.context().clearCookies();
  await signIn(page.context(), (await makeMember(workspace, "viewer")).userId);
  await page.goto("/billing");
  await expect(page.getByText("Only an owner can buy them")).toBeVisible();
  await expect(page.getByRole("main").getByRole("button")).toHaveCount(0);
  await screenshots(page, "billing-viewer");
  await page.goto("/billing/invoices");
  await expect(page.getByText("A viewer cannot see invoices.")).toBeVisible();
  await page.goto("/billing/ledger");
  await expect(page.getByRole("cell", { name: "Opening balance" })).toBeVisible();
});

test("with Stripe unset or down, the page says why and shows the rest", async ({ page, workspace: _ }) => {
  for (const [name, settings, reason] of [
    ["unset", { STRIPE_SECRET_KEY: "" }, "Stripe is not set up on this server"],
    ["down", { STRIPE_API_URL: `http://127.0.0.1:${await freePort()}` }, "Stripe is not answering"],
  ] as const) {
    const server = await startServer({ role: "web", settings });
    try {
      await page.goto(`${server.url}/billing`);
      await expect(page.getByText(reason)).toBeVisible();
      await expect(page.getByRole("cell", { name: "Opening balance" })).toBeVisible();
      await screenshots(page, `billing-${name}`);
    } finally {
      await page.goto("about:blank");
      await server.stop();
    }
  }
});
