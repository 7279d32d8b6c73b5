import { transaction } from "@/lib/base/db/client";
import { notify } from "@/lib/features/notifications/notify";
import { expect, test } from "../support/test";

test("the bell counts what arrived since the last page, and empties when it is read", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  const bell = page.getByRole("banner").getByRole("link", { name: /^Inbox/ });
  await page.goto("/keys");
  await expect(page.getByRole("button", { name: "Create key" })).toBeEnabled();
  await expect(bell).toHaveAccessibleName("Inbox");
  const notice = {
    type: "key.expiring",
    severity: "warning",
    title: "Soon",
    body: "",
    path: "/keys",
  } as const;
  await transaction((tx) => notify(tx, { workspaceId: workspace.id, ...notice }));

  await page.getByRole("link", { name: "Audit log" }).click();
  await expect(bell).toHaveAccessibleName("Inbox, 1 unread");
  await bell.click();
  await page.getByRole("button", { name: /Mark all/ }).click();
  await expect(bell).toHaveAccessibleName("Inbox");
});
