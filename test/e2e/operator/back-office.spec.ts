import { readdirSync } from "node:fs";
import { packagePath } from "@/lib/base/config/package-files";
import { db } from "@/lib/base/db/client";
import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { apiClient } from "@/test/support/api-client";
import { balanceOf, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { fetchedInThePast } from "@/test/support/operator";
import { appCode, makeStranger, signInDevice, turnOnTwoStep } from "@/test/support/people";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";
import { checkAccessibility, checkWidths, open } from "../sweep/checks";
import { OPERATORS } from "./operator.service";

test.describe.configure({ timeout: 300_000 });

const api = apiClient(() => process.env.APP_URL);

/** Every page and download under app/operator. */
function backOfficePaths(workspaceId: string) {
  return readdirSync(packagePath("app/operator"), { recursive: true, encoding: "utf8" })
    .filter((file) => /(^|\/)(page\.tsx|route\.ts)$/.test(file))
    .map((file) => `/operator/${file}`.replace(/\/[^/]+$/, "").replace("[id]", workspaceId));
}

async function submitDialog(page, opener, fields, submit) {
  await page.getByRole("button", { name: opener, exact: true }).click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields))
    await dialog.getByLabel(label, { exact: true }).fill(value);
  if (opener === "Suspend") await screenshots(page, "operator-suspend");
  await dialog.getByRole("button", { name: submit, exact: true }).click();
  await expect(dialog).toBeHidden();
}

test("from a complaint about a domain to a suspension, and back", async ({
  page: owner,
  browser,
  workspace,
  baseURL,
  consoleErrors,
}) => {
  await fetchedInThePast(workspace, "shop.complainant.example", Date.now(), 12);
  const page = await (await browser.newContext({ baseURL })).newPage();
  page.on("pageerror", (error) => consoleErrors.push(error.message));

  await page.goto(await createLoginLink(OPERATORS.journey, { next: "/operator" }));
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(page.getByText("You need it to open the back office.")).toBeVisible();
  await page.getByRole("button", { name: "Get started" }).click();
  const secret = await page.getByText(/^[A-Z2-7]{32}$/).innerText();
  await page.reload();
  await expect(page.getByText(secret)).toBeVisible();
  await page.getByLabel("Code", { exact: true }).fill(appCode(secret));
  await page.getByRole("button", { name: "Turn on two-step sign-in" }).click();
  await page.getByRole("link", { name: "I have saved them" }).click();

  await page.getByLabel("Find a workspace").fill("https://www.complainant.example/robots.txt");
  await page.getByRole("button", { name: "Find" }).click();
  const row = page.getByRole("row", { name: "12 requests to complainant.example" });
  await expect(row).toBeVisible();
  await screenshots(page, "operator-search");
  await row.getByRole("link").click();
  await expect(page.getByRole("table", { name: "Members" })).toContainText(workspace.owner.email);
  const reason = "complainant.example asked us to stop <b>these</b> requests.";
  await submitDialog(page, "Suspend", { Reason: reason }, "Suspend workspace");
  expect((await api.get("/v1/balance", workspace.adminKey)).body.error.code).toBe("workspace_suspended");

  await owner.goto("/");
  await expect(owner.getByText(`Reason: ${reason}`)).toBeVisible();
  await screenshots(owner, "suspended-overview");
  await owner.goto("/audit-log");
  await expect(owner.getByText(`operator ${OPERATORS.journey}`).first()).toBeVisible();
  await owner.goto("/settings");
  const [download] = await Promise.all([
    owner.waitForEvent("download"),
    owner.getByRole("link", { name: "Export data" }).click(),
  ]);
  expect([await download.failure(), download.suggestedFilename()]).toEqual([
    null,
    expect.stringMatching(/\.zip$/),
  ]);
  await screenshots(owner, "suspended-settings");

  for (const path of backOfficePaths(workspace.id).filter((path) => !path.endsWith("/export"))) {
    await open(page, baseURL + path);
    await checkAccessibility(page);
    await checkWidths(page);
    await screenshots(page, path.replace(workspace.id, "one").slice(1).replaceAll("/", "-"));
  }

  await page.goto(`/operator/workspaces/${workspace.id}`);
  await submitDialog(page, "Resume", {}, "Resume workspace");
  await submitDialog(page, "Grant credits", { Credits: "2,000", Reason: "For the interruption" }, "Grant");
  expect((await api.get("/v1/balance", workspace.adminKey)).body.balance).toBe(2988);
  await owner.goto("/inbox");
  await expect(owner.getByText("is no longer suspended")).toBeVisible();
  await expect(owner.getByText("This workspace was suspended")).toHaveCount(0);
  await page.context().close();
});

test("no page, download or action of the back office answers anyone else", async ({
  page,
  context,
  request,
  baseURL,
}) => {
  const workspace = await makeWorkspace({ name: "Confidential customer" });
  const operator = await makeStranger(OPERATORS.access);
  await turnOnTwoStep(operator);
  const owner = await signInDevice(workspace.owner);
  await turnOnTwoStep(owner);
  const session = ({ token }) => ({ cookie: `hd_session=${token}` });
  const strangers = [
    {},
    session(owner),
    session(await signInDevice(await makeMember(workspace, "viewer"))),
    { authorization: `Bearer ${workspace.adminKey}` },
  ];
  const owesACode = session(await signInDevice(operator));

  for (const path of backOfficePaths(workspace.id)) {
    expect((await request.get(path, { headers: session(operator) })).status(), path).toBe(200);
    const stopped = await request.get(path, { headers: owesACode, maxRedirects: 0 });
    expect(stopped.headers().location, path).toContain("/two-step?");
    expect(await stopped.text(), path).not.toContain("Confidential");
    for (const headers of strangers) {
      const reply = await request.get(path, { headers });
      expect(reply.status(), path).toBe(404);
      // With this header Next.js sends a page's data alone, as it does when the browser follows a link.
      const data = await request.get(path, { headers: { ...headers, rsc: "1" } });
      expect((await reply.text()) + (await data.text()), path).not.toMatch(/Confidential|back office/i);
    }
  }

  // Each form is drawn for the operator, and submitted after the browser has become the workspace's owner.
  const become = ({ token }) => context.addCookies([{ name: "hd_session", value: token, url: baseURL }]);
  async function tryAsOwner(opener) {
    await become(operator);
    await page.goto(`/operator/workspaces/${workspace.id}`);
    await page.getByRole("button", { name: opener, exact: true }).click();
    const dialog = page.getByRole("dialog");
    await dialog.waitFor();
    for (const input of await dialog.getByRole("textbox").all()) await input.fill("5");
    await become(owner);
    await dialog.locator("[type=submit]").click();
    await expect(dialog.getByText("No such page.")).toBeVisible();
  }
  const where = { workspaceId: workspace.id };
  const entries = await db().auditEntry.count({ where });
  for (const opener of ["Suspend", "Grant credits", "Take back credits", "Change plan"])
    await tryAsOwner(opener);
  await db().wallet.update({ where, data: { suspendedAt: new Date() } });
  await tryAsOwner("Resume");
  expect([await db().auditEntry.count({ where }), await balanceOf(workspace)]).toEqual([entries, 1000]);
});
