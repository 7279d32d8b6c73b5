import { expect, test } from "vitest";
import { transaction } from "@/lib/base/db/client";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { raise, useOutlets } from "@/test/support/notifications";

const outlets = useOutlets();

test("security mail is sent before the mail that was waiting, and each kind in its own order", async () => {
  const workspace = await makeWorkspace();
  const queue = (subject, ...rest) =>
    transaction((tx) =>
      queueMail(tx, { to: uniqueEmail(), subject, heading: subject, paragraphs: [] }, ...rest),
    );
  await queue("Invitation", workspace.id);
  await raise(workspace, { title: "Low" });
  await raise(workspace, { title: "Leak", type: "key.leaked" });
  await queue("Account");
  await raise(workspace, { title: "Critical", severity: "critical" });
  await queue("Marked", workspace.id, { security: true });
  await drainQueue();
  expect(outlets.smtp.mails.map(({ subject }) => subject.split(" ")[0])).toEqual([
    "Leak",
    "Account",
    "Critical",
    "Marked",
    "Invitation",
    "Low",
  ]);
});
