import type { Page } from "@playwright/test";
import type { Role } from "@/lib/base/access/actor";

const FOR_BUILDERS = ["Create key", "Create a test key", "Edit", "Disable", "Duplicate", "Actions for .*"];
const FOR_OWNERS = [
  "Add (Slack channel|webhook)",
  "Add destination",
  "Cancel rotation",
  "Change alert",
  "Change rules",
  "Change time zone",
  "Claim (the )?replacement",
  "Delete workspace",
  "Export data",
  "Invite members",
  "Mark as expected",
  "Mark as resolved",
  "New project",
  "Raise ceiling",
  "Resend.*",
  "Revoke.*",
  "Rotate.*",
  "Send a test.*",
];

/** Patterns for the names of controls. The owner's sweep must meet each, so none can go stale unnoticed. */
export const WITHHELD: Record<Exclude<Role, "owner">, RegExp[]> = {
  developer: FOR_OWNERS.map(whole),
  viewer: [...FOR_OWNERS, ...FOR_BUILDERS].map(whole),
};

function whole(name: string) {
  return new RegExp(`^${name}$`);
}

/** The name of each link and enabled button in the page's content, folded away or not. */
export function enabledControls(page: Page) {
  return page
    .locator("main :is(a, button:enabled)")
    .evaluateAll((controls) => controls.map((control) => (control.ariaLabel ?? control.textContent).trim()));
}
