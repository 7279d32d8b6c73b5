import { transaction } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { createReplacement } from "@/lib/features/keys/create-replacement";
import { lockKey } from "@/lib/features/keys/load-key";
import { getKey } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { startTargetSite } from "@/test/fakes/target-site";
import { makeKey } from "@/test/support/fixtures";
import { backdateCalls, leak } from "@/test/support/rotation";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";
import { button, inspect, revealedSecret, tryKey } from "./page-steps";

test("rotation asks for an expiry, follows both keys, and ends by revoking the quiet one", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const expiry = new Date(Date.now() + 5 * DAY_MS).toISOString();
  const old = await makeKey(workspace, { name: "Crawler", credit_ceiling: 500, expires_at: expiry });
  const dialog = page.getByRole("dialog");
  expect(await tryKey(old.secret)).toBe("ok");

  await page.goto(`/keys/${old.id}?do=rotate`);
  await dialog.getByLabel("The old key stops working").selectOption("In 1 hour");
  await button(dialog, "Rotate key").click();
  await expect(dialog.getByLabel("The new key expires")).toHaveAccessibleDescription(/Choose when/);
  await screenshots(page, "key-rotate");
  await dialog.getByLabel("The new key expires").selectOption("In 90 days");
  await button(dialog, "Rotate key").click();
  const secret = await revealedSecret(page);
  await button(dialog, "Done").click();

  await expect(page.getByRole("timer")).toHaveText(/Old key stops working in 5\dm \d\ds/);
  await expect(page.getByText("The old key is still in use")).toBeVisible();
  await expect(page.getByText("Deploy the new key")).toBeVisible();
  await expect(button(page, "Rotate")).toHaveCount(0);
  const fresh = await getKey(workspace.owner, (await getKey(workspace.owner, old.id)).replaced_by);
  expect(Math.round((Date.parse(fresh.expires_at) - Date.now()) / DAY_MS)).toBe(90);

  const site = await startTargetSite();
  const url = site.page("<p>Hello</p>");
  for (const key of [old.secret, secret, secret]) {
    await page.request.get(`/v1/scrape?url=${url}`, { headers: { authorization: `Bearer ${key}` } });
  }
  await site.close();
  await tryKey(secret);
  await backdateCalls(old.id);
  await page.reload();
  await expect(page.getByRole("main").getByText("The new key is in use")).toBeVisible();
  await expect(page.getByText("The old key has gone quiet")).toBeVisible();
  await expect(page.getByText("All 2 callers have moved")).toBeVisible();
  await expect(page.getByRole("meter")).toHaveAttribute("aria-valuetext", "3 of 500");
  const chart = page.getByRole("figure", { name: "Requests with the old and the new key" });
  await expect(chart.locator(".recharts-bar-rectangle path").first()).toBeVisible();
  await inspect(page, "key-rotation");
  await button(chart, "Show table").click();
  const total = async (column) =>
    (await chart.locator(`td:nth-child(${column})`).allInnerTexts()).reduce(
      (sum, text) => sum + Number(text),
      0,
    );
  expect([await total(2), await total(3)]).toEqual([1, 2]);

  await button(page, "Revoke old key").click();
  await button(dialog, "Revoke key").click();
  await expect(page.getByText(`Reason: Rotated to ${fresh.id}`)).toBeVisible();
  await expect(page.getByText("Rotation under way")).toHaveCount(0);
  expect([await tryKey(old.secret), await tryKey(secret)]).toEqual(["revoked", "ok"]);
});

test("a waiting replacement is claimed once, and Back does not show its secret again", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const old = await makeKey(workspace);
  await revokeKey(workspace.owner, old.id);
  await transaction(async (tx) =>
    createReplacement(tx, workspace.system, await lockKey(tx, workspace.system, old.id)),
  );

  await page.goto(`/keys/${old.id}`);
  await page.getByRole("link", { name: "Open its replacement" }).click();
  await button(page, "Claim").click();
  await button(page, "Reveal secret").click();
  const secret = await revealedSecret(page);
  expect(await tryKey(secret)).toBe("ok");

  await page.goBack();
  await expect(page.getByRole("link", { name: "Open its replacement" })).toBeVisible();
  await page.goForward();
  await expect(button(page, "Rotate")).toBeVisible();
  await expect(button(page, "Claim")).toHaveCount(0);
  expect(await page.content()).not.toContain(secret);
});

test("an abandoned rotation keeps its deadline in view until it is cancelled", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const old = await makeKey(workspace, { name: "Crawler" });
  const fresh = await rotateKey(workspace.owner, old.id, { grace_seconds: 3600 });
  await revokeKey(workspace.owner, fresh.id);

  await page.goto("/");
  await expect(page.getByText("its replacement does not work")).toBeVisible();
  await page.getByRole("link", { name: "Open key" }).click();
  await expect(page.getByText(/This key stops working in .*, and has no working replacement/)).toBeVisible();
  await expect(page.getByRole("term").filter({ hasText: "Expires" })).toHaveCount(0);
  await inspect(page, "rotation-abandoned");
  await button(page, "Cancel rotation").click();
  await button(page.getByRole("dialog"), "Keep the old key").click();
  await expect(page.getByText("has no working replacement")).toHaveCount(0);
  expect(await getKey(workspace.owner, old.id)).toMatchObject({ status: "active", grace_ends_at: null });
});

test("an expiring key that is already rotated offers to finish, and the log tells its keys apart", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const old = await makeKey(workspace, { expires_at: new Date(Date.now() + 5 * DAY_MS).toISOString() });
  const lost = await rotateKey(workspace.owner, old.id, { expires_at: null });
  const fresh = await rotateKey(workspace.owner, lost.id);
  await revokeKey(workspace.owner, lost.id);
  for (const { secret } of [old, fresh]) await tryKey(secret);

  await page.goto("/requests");
  for (const { id } of [old, fresh]) await expect(page.getByRole("table").getByText(id)).toBeVisible();
  await page.goto("/");
  await page.getByRole("link", { name: "Finish rotation" }).click();
  await expect(button(page, "Revoke old key")).toBeVisible();
  await button(page, "Cancel rotation").click();
  await button(page.getByRole("dialog"), "Keep the old key").click();
  await expect(button(page, "Rotate")).toBeVisible();
  expect([await tryKey(old.secret), await tryKey(fresh.secret)]).toEqual(["ok", "revoked"]);
});

test("a leak is not done while a known caller still sends the leaked key", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const old = await makeKey(workspace);
  await tryKey(old.secret);
  await leak(old.secret);
  await page.goto("/leaks");
  await page.getByRole("link", { name: old.name }).click();
  await button(page, "Claim replacement").click();
  await button(page, "Reveal secret").click();
  const secret = await revealedSecret(page);
  await tryKey(secret);
  expect([await tryKey(old.secret), await tryKey(old.secret)]).toEqual(["revoked", "revoked"]);

  await page.reload();
  await button(page, "Mark as resolved").click();
  await expect(button(page, "Mark as resolved")).toHaveCount(0);
  await expect(page.getByRole("list", { name: "Callers" })).toContainText("Still sends the old key");
  await expect(page.getByText("All done")).toHaveCount(0);
});
