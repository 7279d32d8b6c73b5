import { expect, test } from "../support/test";
import { button, inspect, revealedSecret, tabTo, tryKey } from "./page-steps";

test("a key is created, rotated, found and revoked by keyboard alone", async ({
  page,
  workspace: _workspace,
  consoleErrors: _,
}) => {
  const { keyboard } = page;
  const dialog = page.getByRole("dialog");

  async function activate(target, key = "Enter") {
    await tabTo(target);
    await keyboard.press(key);
  }

  async function keepSecret() {
    const secret = await revealedSecret(page);
    await expect(button(dialog, "Copy key")).toBeFocused();
    await activate(button(dialog, "Done"));
    await expect(dialog).toHaveCount(0);
    return secret;
  }

  await page.goto("/keys");
  await activate(page.getByRole("link", { name: "Skip to content" }));
  await expect(page.getByRole("main")).toBeFocused();
  await activate(button(page, "Create key"));
  await keyboard.press("Escape");
  await expect(button(page, "Create key")).toBeFocused();
  await keyboard.press("Enter");
  await expect(dialog.getByLabel("Name")).toBeFocused();
  await keyboard.type("Typed key");
  await activate(dialog.locator("summary"));
  await activate(dialog.getByRole("checkbox", { name: "billing" }), "Space");
  await activate(button(dialog, "Create key"));
  const first = await keepSecret();

  await activate(button(page, "Rotate"));
  await activate(button(dialog, "Rotate key"));
  const second = await keepSecret();
  await activate(button(page, "Revoke old key"));
  await expect(dialog.getByLabel("Reason")).toBeFocused();
  await keyboard.press("Enter");
  await expect(page.getByText("Reason: Rotated to")).toBeVisible();
  await expect(page.getByRole("main")).toBeFocused();
  expect([await tryKey(first), await tryKey(second)]).toEqual(["revoked", "ok"]);

  await keyboard.press("Control+k");
  await expect(dialog.getByRole("combobox")).toBeFocused();
  await inspect(page, "palette");
  await keyboard.insertText(second);
  await expect(dialog.getByRole("option", { selected: true })).toContainText("Typed key");
  await keyboard.press("Enter");
  await expect(page).toHaveURL(`/keys/key_${second.slice(8, 14)}`);
  await activate(button(page, "Revoke"));
  await keyboard.type("No longer needed\n");
  await expect(page.getByText("Reason: No longer needed")).toBeVisible();
  expect(await tryKey(second)).toBe("revoked");
});
