import { db } from "@/lib/base/db/client";
import { createKey } from "@/lib/features/keys/create-key";
import { freePort } from "@/lib/base/network/free-port";
import { startSignInProviders } from "@/test/fakes/sign-in-providers";
import { startSmtp } from "@/test/fakes/smtp";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { startServer } from "@/test/support/server-process";
import { linkMailedTo } from "../support/mailbox";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const [GITHUB_EMAIL, GOOGLE_EMAIL] = [uniqueEmail("github"), uniqueEmail("google")];

let smtp, providers, server;
test.beforeAll(async () => {
  const port = await freePort();
  smtp = await startSmtp();
  providers = await startSignInProviders(`http://127.0.0.1:${port}`, {
    github: [{ login: "example-login", email: GITHUB_EMAIL }],
    google: [{ email: GOOGLE_EMAIL }],
  });
  server = await startServer({
    role: "web",
    settings: { PORT: String(port), SMTP_URL: smtp.url, ...providers.settings },
  });
});
test.afterAll(() => Promise.all([server.stop(), providers.close(), smtp.down()]));

async function mailedLink(page, email) {
  await page.getByRole("button", { name: "Email me a sign-in link" }).click();
  await expect(page.getByRole("heading", { name: "Check your mail" })).toBeVisible();
  return /http\S+/.exec(smtp.mailsTo(email).at(-1).text)[0];
}

async function pressSignIn(page, link) {
  await page.goto(link);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
}

for (const host of ["127.0.0.1", "localhost"]) {
  test(`a link in a mail survives a scanner and opens its workspace and mode, at ${host}`, async ({
    page,
    request,
    context,
    consoleErrors: _,
  }) => {
    const email = uniqueEmail();
    await makeWorkspace({ email, name: "First" });
    const second = await makeWorkspace({ email, name: "Second" });
    const origin = `http://${host}:${server.port}`;
    await page.goto(`${origin}/settings?workspace=${second.id}&mode=test`);
    await page.getByLabel("Email address").fill(email.toUpperCase());
    if (host === "localhost") await screenshots(page, "sign-in");
    const link = await mailedLink(page, email);
    expect((await request.get(link)).ok()).toBe(true);

    // As if the mail were opened in another browser.
    await context.clearCookies();
    await pressSignIn(page, link);
    await expect(page).toHaveURL(`${origin}/settings`);
    await expect(page.getByLabel("Name", { exact: true })).toHaveValue("Second");
    expect(await context.cookies(origin)).toContainEqual(
      expect.objectContaining({ name: "hd_mode", value: "test" }),
    );

    await page.goto(link);
    await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
  });
}

for (const [provider, email] of [
  ["GitHub", GITHUB_EMAIL],
  ["Google", GOOGLE_EMAIL],
]) {
  test(`${provider} signs a newcomer in to a workspace of their own`, async ({ page }) => {
    await page.goto(`${server.url}/account`);
    await page.getByRole("button", { name: `Continue with ${provider}` }).click();
    await page.getByRole("button", { name: email }).click();
    await expect(page.getByText(`You sign in as ${email}, with an email link or ${provider}.`)).toBeVisible();
  });
}

test("an owner invites a pasted list, and an invitee joins, works and is removed", async ({
  page,
  browser,
  workspace,
  consoleErrors: _,
}) => {
  const [invitee, other] = [uniqueEmail("developer"), uniqueEmail("other")];
  await page.goto("/settings/members");
  await page.getByRole("button", { name: "Invite members" }).click();
  const addresses = page.getByLabel("Email addresses");
  await addresses.fill(`Example Person <${invitee}>; broken@`);
  await page.getByRole("button", { name: "Send invitations" }).click();
  await expect(page.getByText("Not an email address: “broken@”.")).toBeVisible();
  await screenshots(page, "invite");
  await addresses.fill((await addresses.inputValue()).replace("broken@", other));
  await page.getByRole("button", { name: "Send invitations" }).click();
  await expect(page.getByRole("table", { name: "Invitations" })).toContainText(other);

  const invitation = await linkMailedTo(invitee, "/invitations/");
  await page.goto(invitation);
  await expect(page.getByRole("heading", { name: "This invitation is for another address" })).toBeVisible();

  const guest = await browser.newPage({ baseURL: process.env.APP_URL });
  await guest.goto(invitation);
  await expect(guest.getByLabel("Email address")).toHaveValue(invitee);
  await guest.getByRole("button", { name: "Email me a sign-in link" }).click();
  await pressSignIn(guest, await linkMailedTo(invitee, "/sign-in/confirm"));
  await expect(guest.getByRole("button", { name: "Accept invitation" })).toBeEnabled();
  await screenshots(guest, "invitation");
  await guest.getByRole("button", { name: "Accept invitation" }).click();
  await expect(guest).toHaveURL("/");
  await guest.goto("/settings/members");
  await expect(guest.getByRole("row", { name: invitee })).toContainText("Developer");
  await expect(guest.getByRole("button", { name: "Invite members" })).toHaveCount(0);

  const { id: userId } = await db().user.findUniqueOrThrow({ where: { email: invitee } });
  await createKey(
    { ...workspace.owner, userId, email: invitee, role: "developer" },
    { name: "Crawler", mode: "live", scopes: ["scrape"] },
  );
  await page.goto("/settings/members");
  await page.getByRole("button", { name: `Actions for ${invitee}` }).click();
  await page.getByRole("menuitem", { name: "Remove" }).click();
  await expect(page.getByText("1 key they made will keep working")).toBeVisible();
  await page.getByRole("button", { name: "Remove member" }).click();
  await expect(page.getByRole("table", { name: "Keys made by people who have left" })).toContainText(
    "Crawler",
  );
  await screenshots(page, "members");

  await guest.getByRole("link", { name: "Projects" }).click();
  await expect(guest.getByText("You are not a member of that workspace")).toBeVisible();
  await screenshots(guest, "workspaces");
  await guest.getByRole("button", { name: "Sign out" }).click();
  await expect(guest).toHaveURL("/sign-in");
  expect(await db().session.count({ where: { userId } })).toBe(0);
  await guest.close();
});
