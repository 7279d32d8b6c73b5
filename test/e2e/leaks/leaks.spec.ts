import AxeBuilder from "@axe-core/playwright";
import { db } from "@/lib/base/db/client";
import { scanLocalPackage } from "@/lib/features/leaks/scanning/scan-local-package";
import { startFakeNpm } from "@/test/fakes/leak-sources/npm";
import { startFakePartner } from "@/test/fakes/leak-sources/partner";
import { startFakePypi } from "@/test/fakes/leak-sources/pypi";
import { apiClient } from "@/test/support/api-client";
import { tgz } from "@/test/support/finder/archives";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { startServer } from "@/test/support/server-process";
import { screenshots } from "../support/screenshots";
import { expect, signIn, test } from "../support/test";

const api = apiClient(() => process.env.APP_URL);
const verify = (key, fields = {}) =>
  api.verify(key, fields, { authorization: `Bearer ${process.env.SERVICE_TOKEN}` });

async function lookAt(page, name) {
  await screenshots(page, name);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
}

test("an incident, from a published package to its resolution", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  test.slow();
  const [npm, pypi, github] = [await startFakeNpm(), await startFakePypi(), await startFakePartner("github")];
  const settings = { LEAK_SOURCES: "npm,pypi", ...npm.settings, ...pypi.settings, ...github.settings };
  const server = await startServer({ role: "web", settings });
  const own = apiClient(() => server.url);
  const scan = async () => (await own.post("/api/cron/leak-scan", process.env.CRON_SECRET)).status;
  try {
    const key = await makeKey(workspace, { name: "Checkout service", scopes: ["scrape"] });
    await verify(key.secret, { ip: "203.0.113.7" });
    pypi.fail(/./, { status: 503 });
    expect(await scan()).toBe(500);
    await page.goto(`${server.url}/leaks`);
    await expect(page.getByText("We cannot tell whether a key has leaked")).toBeVisible();
    const sources = page.getByRole("list", { name: "Sources" }).getByRole("listitem");
    await expect(sources.filter({ hasText: "PyPI" })).toContainText(/Not working.*We cannot search it/);
    await expect(sources.filter({ hasText: "npm" })).toContainText(/Up to date.*Last checked/);
    await expect(sources.filter({ hasText: "Pastebin" })).toContainText("Not searched");
    await expect(page.getByRole("main")).not.toContainText("LEAK_SOURCES");
    await lookAt(page, "leaks-failing");

    const file = `// <img src=x onerror=alert(1)>\nconst client = connect("<b>", "${key.secret}");`;
    const tarballUrl = npm.publish("@acme/checkout", "2.4.1", await tgz({ "package/dist/config.js": file }));
    await verify(key.secret, { ip: "198.51.100.23", cost: 25 });
    pypi.recover();
    expect(await scan()).toBe(200);
    const body = JSON.stringify([
      {
        token: key.secret,
        type: "hypedata_key",
        source: "Content",
        url: `https://github.example/acme/checkout/blob/${"a1".repeat(20)}/.env`,
      },
    ]);
    expect((await own.post("/api/leaks/github", undefined, body, github.newSigner()(body))).status).toBe(200);

    await page.reload();
    await expect(page.getByRole("row", { name: /Checkout service/ })).toContainText("Replacement waiting");
    await screenshots(page, "leaks-list");
    await page.getByRole("link", { name: "Checkout service" }).click();
    const sightings = page.getByRole("list", { name: "Sightings" });
    await expect(sightings).toContainText(`connect("<b>", "${key.hint}")`);
    await expect(sightings).toContainText("checkout-2.4.1.tgz!/package/dist/config.js, line 2");
    await expect(sightings.getByText("Diff", { exact: true })).toHaveCount(1);
    await expect(sightings.getByRole("link")).toHaveText([tarballUrl, /\/blob\//, /\/commit\//]);
    await expect(page.getByRole("list", { name: "Timeline" })).toContainText(
      /Published.*Caught.*Revoked automatically/,
    );
    await expect(page.getByText("Credits spent").locator("..")).toContainText("25");
    await expect(page.getByRole("table", { name: "Addresses not seen before" }).getByRole("row")).toHaveText([
      /Address/,
      /198\.51\.100\.23/,
    ]);
    expect(await page.content()).not.toContain(key.secret);
    await lookAt(page, "leak-open");

    await page.getByRole("button", { name: "Claim replacement" }).click();
    await page.getByRole("button", { name: "Reveal secret" }).click();
    const secret = await page.locator("[data-secret]").textContent();
    await page.getByRole("button", { name: "Done" }).click();
    expect([(await verify(secret)).status, (await verify(key.secret)).status]).toEqual([200, 401]);
    await page.getByRole("button", { name: "Mark as resolved" }).click();
    await expect(page.getByText("All done")).toBeVisible();
    await screenshots(page, "leak-resolved");
  } finally {
    await page.close();
    await Promise.all([server.stop(), npm.close(), pypi.close(), github.close()]);
  }
});

test("with automatic revocation off, only an owner of that workspace has the revoke button", async ({
  page,
  context,
  workspace,
}) => {
  await db().workspace.update({ where: { id: workspace.id }, data: { autoRevokeLeaks: false } });
  const key = await makeKey(workspace, { name: "Deploy bot" });
  await api.post("/v1/keys", key.secret, { name: "Spare", mode: "live", scopes: ["scrape"] });
  await scanLocalPackage(Buffer.from(`HYPEDATA_API_KEY=${key.secret}`), { path: ".env" });
  const path = `/leaks/${(await db().leak.findUniqueOrThrow({ where: { keyId: key.id } })).id}`;

  await signIn(context, (await makeWorkspace()).owner.userId);
  await page.goto("/leaks");
  await expect(page.getByText("No source is being searched")).toBeVisible();
  await page.goto(path);
  await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
  expect(await page.content()).not.toContain("Deploy bot");

  await context.clearCookies();
  await signIn(context, (await makeMember(workspace, "viewer")).userId);
  await page.goto(path);
  await expect(page.getByText("Only an owner can revoke")).toBeVisible();
  await expect(page.getByRole("button", { name: "Revoke key" })).toHaveCount(0);

  await signIn(context, workspace.owner.userId);
  await page.goto(path);
  await expect(page.getByRole("list", { name: "Keys made by this key" })).toContainText("Spare");
  await screenshots(page, "leak-not-revoked");
  await page.getByRole("button", { name: "Revoke key" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke key" }).click();
  await expect(page.getByRole("button", { name: "Claim replacement" })).toBeVisible();
  expect((await verify(key.secret)).body.error.code).toBe("revoked");
});

test("anyone can report a key without signing in", async ({ page, consoleErrors: _ }) => {
  const key = await makeKey(await makeWorkspace());
  await page.goto("/report-leak");
  await page.getByLabel("Keys").fill(key.secret.slice(0, 30));
  await page.getByLabel("Where you found them").fill("forum.example/thread/7");
  await page.getByRole("button", { name: "Send report" }).click();
  await expect(page.getByText("No complete key was found")).toBeVisible();
  await lookAt(page, "report-leak");

  await page.getByLabel("Keys").fill(`KEY=${key.secret}`);
  await page.getByRole("button", { name: "Send report" }).click();
  await expect(page.getByRole("heading", { name: "Thank you" })).toBeVisible();
  await expect.poll(async () => (await verify(key.secret, { cost: 0 })).body.error?.code).toBe("revoked");
});
