import { Webhook } from "standardwebhooks";
import { inOneTransaction } from "@/lib/base/db/client";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { startReceiver } from "@/test/fakes/receiver";
import { SLACK_FAULTS, startSlack } from "@/test/fakes/slack";
import { makeKey } from "@/test/support/fixtures";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const NAME = "<!channel> <b>x</b>";
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

test("an owner adds a webhook, tests it, and mends a dead Slack channel", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const [hook, slack] = [await startReceiver(), await startSlack()];
  try {
    await page.goto("/settings/notifications");
    await page.getByRole("button", { name: "Add webhook" }).click();
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("Name").fill("Production");
    await dialog.getByLabel("Endpoint URL").fill("not an address");
    await dialog.getByRole("button", { name: "Add", exact: true }).click();
    await expect(dialog.getByRole("alert")).toContainText("starting with https://");
    await screenshots(page, "notifications-add");
    await dialog.getByLabel("Endpoint URL").fill(hook.url);
    await dialog.getByRole("button", { name: "Add", exact: true }).click();
    const secret = await page.locator("[data-secret]").innerText();
    await page.getByRole("button", { name: "Done" }).click();

    await page.getByRole("button", { name: "Send a test to Production" }).click();
    await expect(page.getByText("Test sent to Production")).toBeVisible();
    const [{ body, headers }] = hook.requests;
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: "notification.test" });

    slack.replyNext(SLACK_FAULTS.channel_is_archived);
    await createChannel(workspace.owner, { kind: "slack", name: "#alerts", url: slack.url });
    await makeKey(workspace, { name: "Crawler", expires_at: inDays(7) });
    await warnOfExpiry();
    await expect.poll(() => hook.bodies().map(({ type }) => type)).toContain("channel.disabled");
    await page.reload();
    await expect(page.getByText("It answered 410 Gone: channel_is_archived")).toBeVisible();
    expect(await page.content()).not.toContain(secret);
    await screenshots(page, "notifications-settings");

    await page.getByRole("button", { name: "A test from Hypedata" }).click();
    await expect(dialog.getByRole("group", { name: "Request body" })).toContainText(headers["webhook-id"]);
    await screenshots(page, "notifications-delivery");
    await page.getByRole("button", { name: "Done" }).click();

    await page.getByRole("button", { name: "Enable #alerts" }).click();
    await expect(page.getByText("Channel enabled")).toBeVisible();
    await page.getByRole("button", { name: "Resend" }).click();
    await expect(page.getByRole("row", { name: /Crawler.*#alerts Delivered/ })).toBeVisible();

    await page.getByRole("button", { name: "Actions for #alerts" }).click();
    await page.getByRole("menuitem", { name: "Edit" }).click();
    await dialog.getByLabel("Credits run low").uncheck();
    await dialog.getByRole("button", { name: "Save" }).click();
    await expect(page.getByText("Channel saved")).toBeVisible();

    await page.getByRole("button", { name: "Actions for Production" }).click();
    await page.getByRole("menuitem", { name: "Remove" }).click();
    await page.getByRole("button", { name: "Remove channel" }).click();
    await expect(page.getByText("Channel removed")).toBeVisible();
    await expect(page.getByRole("button", { name: "Send a test to Production" })).toBeHidden();
  } finally {
    await Promise.all([hook.close(), slack.close()]);
  }
});

test("the inbox shows names as text, and opening an entry reads it", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const key = await makeKey(workspace, { name: NAME, expires_at: inDays(1) });
  // Together, or the server's own schedule could announce the first alone.
  await inOneTransaction(async () => {
    for (const name of ["=1+1", "Crawler"]) await makeKey(workspace, { name, expires_at: inDays(30) });
  });
  await warnOfExpiry();

  await page.goto("/inbox");
  await expect(page.getByRole("heading", { name: `The key “${NAME}” expires in 1 day` })).toBeVisible();
  await expect(page.getByText("=1+1")).toBeVisible();
  await expect(page.getByRole("button", { name: "Mark all as read" })).toBeEnabled();
  await screenshots(page, "inbox");
  await page.getByRole("link", { name: "Open the key" }).click();
  await page.waitForURL(`/keys/${key.id}`);

  await page.goto("/inbox?show=unread");
  await expect(page.getByRole("list", { name: "Notifications" }).getByRole("heading")).toHaveText([
    "2 keys expire in 30 days",
  ]);
  await page.getByRole("button", { name: "Mark all as read" }).click();
  await expect(page.getByText("Nothing unread")).toBeVisible();
});
