import type { BrowserContext, Page } from "@playwright/test";
import type { Role } from "@/lib/base/access/actor";
import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { registerUser } from "@/lib/features/accounts/register-user";
import { db } from "@/lib/base/db/client";
import { SAMPLE_ADDRESSES } from "@/lib/features/demo/sample-team";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { screenshots } from "../support/screenshots";
import { expect, signIn, test } from "../support/test";
import { translate } from "../support/translate";
import { checkAccessibility, checkWidths, open } from "./checks";
import { enabledControls, WITHHELD } from "./controls";
import { pagePaths } from "./pages";
import { lengthenNames, startSample } from "./sample";

test.describe.configure({ timeout: 400_000 });

function photograph(page: Page, prefix: string) {
  const name = new URL(page.url()).pathname.replace(/\/\w+_\w+(\w{3})$/, "/$1").replaceAll("/", "_");
  return screenshots(page, prefix + name);
}

async function inspect(page: Page, url: string, prefix: string) {
  await open(page, url);
  await checkAccessibility(page);
  await checkWidths(page);
  await photograph(page, prefix);
}

test.describe("the sample workspace", () => {
  let sample: Awaited<ReturnType<typeof startSample>>;
  const urls = () => pagePaths("dashboard", sample.subjects).map((path) => sample.url + path);

  async function enterAs(context: BrowserContext, role: Role) {
    const email = { endsWith: SAMPLE_ADDRESSES[role] };
    await signIn(context, (await db().user.findFirstOrThrow({ where: { email } })).id);
  }

  test.beforeAll(async () => {
    test.setTimeout(400_000);
    sample = await startSample();
  });
  test.afterAll(() => sample.stop());

  for (const role of ["developer", "viewer"] as const) {
    test(`a ${role} can open every page, and is offered nothing beyond the role`, async ({
      page,
      context,
      consoleErrors: _,
    }) => {
      await enterAs(context, role);
      for (const url of urls()) {
        await open(page, url);
        const names = await enabledControls(page);
        const beyond = names.filter((name) => WITHHELD[role].some((pattern) => pattern.test(name)));
        expect.soft(beyond, url).toEqual([]);
      }
    });
  }

  test("every page as its owner, with the longest names", async ({ page, context, consoleErrors: _ }) => {
    await lengthenNames();
    await enterAs(context, "owner");
    const names: string[] = [];
    for (const url of urls()) {
      await inspect(page, url, "sample");
      names.push(...(await enabledControls(page)));
    }
    expect(WITHHELD.viewer.filter((pattern) => !names.some((name) => pattern.test(name)))).toEqual([]);
  });

  test("every page survives being translated, redrawn and left", async ({
    page,
    context,
    consoleErrors: _,
  }) => {
    await enterAs(context, "owner");
    await open(page, `${sample.url}/account`);
    await translate(page);
    // Moving on without a reload has React take each translated page apart.
    for (const url of urls()) {
      await page.evaluate((address) => window.next.router.push(address), url);
      await page.waitForURL(url);
      await page.waitForFunction(() => !document.querySelector("[role=status][aria-label=Loading]"));
      await expect(page.locator("main h1 font").first(), url).toBeVisible();
      await expect(page.locator("main"), url).not.toContainText("could not be loaded");
    }
  });

  test("the key dialogs, and the test mode", async ({ page, context, consoleErrors: _ }) => {
    await enterAs(context, "owner");
    const { id } = await db().apiKey.findFirstOrThrow({ where: { name: { startsWith: "Rank monitor" } } });
    const steps = ["edit", "rotate", "revoke"].map((step) => `/keys/${id}?do=${step}`);
    for (const path of ["/keys?do=create", ...steps]) {
      await page.goto(sample.url + path);
      const dialog = page.getByRole("dialog").or(page.getByRole("alertdialog"));
      await dialog.evaluate((element) =>
        Promise.all(element.getAnimations().map(({ finished }) => finished)),
      );
      await checkAccessibility(page);
      await checkWidths(page);
    }
    await page.goto(`${sample.url}/?mode=test`);
    await inspect(page, `${sample.url}/keys`, "test-mode");
    await expect(page.getByRole("table", { name: "Keys" })).toContainText("hd_test_");
  });

  test("a phone folds the filters away until they are asked for or in use", async ({ page, context }) => {
    await enterAs(context, "viewer");
    await page.setViewportSize({ width: 375, height: 800 });
    await open(page, `${sample.url}/requests`);
    const outcome = page.getByLabel("Outcome", { exact: true });
    await expect(outcome).toBeHidden();
    await page.getByRole("button", { name: "Filters" }).click();
    await outcome.selectOption("revoked");
    await expect(page).toHaveURL(/outcome=revoked/);
    await page.reload();
    await expect(outcome).toBeVisible();
  });
});

test("every page of an empty workspace", async ({ page, context, baseURL, consoleErrors: _ }) => {
  const user = await registerUser(uniqueEmail(), null, null);
  await signIn(context, user.id);
  for (const path of pagePaths("dashboard", {})) await inspect(page, baseURL + path, "empty");
});

test("every page outside the dashboard", async ({ page, context, baseURL, workspace, consoleErrors: _ }) => {
  const { email, userId } = workspace.owner;
  const { invited } = await inviteMembers((await makeWorkspace()).owner, { emails: [email], role: "viewer" });
  const paths = pagePaths("outside", { invitation: invited[0].id });
  const halfwayIn = ["/two-step", "/sign-in", "/sign-in/confirm"];
  for (const path of paths.filter((path) => !halfwayIn.includes(path))) {
    await inspect(page, baseURL + path, "outside");
  }
  await db().twoStep.create({ data: { userId, sealedSecret: "", confirmedAt: new Date() } });
  await inspect(page, `${baseURL}/two-step`, "outside");
  await context.clearCookies();
  await inspect(page, `${baseURL}/sign-in`, "outside");
  await inspect(page, await createLoginLink(email), "outside");
});
