import { expect, onTestFinished, test, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db, transaction } from "@/lib/base/db/client";
import { sendMail, verifyMailServer } from "@/lib/base/mail/send-mail";
import { countDeliveries } from "@/lib/features/notifications/delivery/count-deliveries";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { startSmtp } from "@/test/fakes/smtp";
import { makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { deliveriesTo, raise, useOutlets } from "@/test/support/notifications";

const outlets = useOutlets();
const letter = (fields = {}) => ({
  to: uniqueEmail(),
  subject: "Hello",
  heading: "Hello",
  paragraphs: ["Text."],
  ...fields,
});

test("an alert raised while SMTP is down arrives once it is back, and once only", async () => {
  const workspace = await makeWorkspace();
  await outlets.smtp.down();
  await raise(workspace);
  await drainQueue({ fastForward: 12 });
  const [waiting] = await deliveriesTo("mail");
  expect(waiting).toMatchObject({ status: "pending", result: "The mail server could not be reached." });
  // Once the gap stops growing, jitter can put several attempts into one skipped wait.
  expect(waiting.attempts).toBeGreaterThanOrEqual(12);

  await outlets.smtp.up();
  await drainQueue({ fastForward: true });
  expect(outlets.smtp.mailsTo(workspace.owner.email)).toMatchObject([
    { subject: "Credits are low · Example" },
  ]);
  expect(await deliveriesTo("mail")).toMatchObject([{ status: "delivered" }]);
});

test("a 4xx is retried, a 5xx is final, and neither holds up another owner's mail", async () => {
  const workspace = await makeWorkspace();
  const [busy, unknown] = [await makeMember(workspace, "owner"), await makeMember(workspace, "owner")];
  outlets.smtp.refuse(busy.email, 451);
  outlets.smtp.refuse(unknown.email, 550);
  await raise(workspace);
  await drainQueue();
  expect(outlets.smtp.mailsTo(workspace.owner.email)).toHaveLength(1);
  expect(await countDeliveries()).toEqual({ failed: 1, pending: 1 });

  outlets.smtp.accept(busy.email);
  await drainQueue({ fastForward: true });
  expect(outlets.smtp.mailsTo(busy.email)).toHaveLength(1);
  expect(await countDeliveries()).toEqual({ failed: 1, pending: 0 });
});

test.each([
  [530, "Authentication required"],
  [554, "5.7.1 Relay access denied"],
  [550, "5.1.8 Sender address rejected"],
])(
  "mail waits out %i %s, which comes at the recipient but is the operator's to mend",
  async (code, words) => {
    const workspace = await makeWorkspace();
    outlets.smtp.refuse(workspace.owner.email, code, words);
    await raise(workspace);
    await drainQueue();
    outlets.smtp.accept(workspace.owner.email);
    await drainQueue({ fastForward: true });
    expect(await deliveriesTo("mail")).toMatchObject([{ status: "delivered", attempts: 2 }]);
  },
);

test("mail waits out a wrong SMTP password", async () => {
  const smtp = await startSmtp({ password: "p@ss/word" });
  onTestFinished(async () => void (await smtp.down()));
  const signInWith = (password) =>
    applySettings({ SMTP_URL: smtp.url.replace("//", `//user:${encodeURIComponent(password)}@`) });
  signInWith("wrong");
  await expect(verifyMailServer()).rejects.toThrow("Wrong password");
  await raise(await makeWorkspace());
  await drainQueue();
  expect(smtp.mails).toEqual([]);

  signInWith("p@ss/word");
  await drainQueue({ fastForward: true });
  expect(smtp.mails).toHaveLength(1);
});

test("someone who stops being an owner before the mail leaves does not get it", async () => {
  const workspace = await makeWorkspace();
  const leaver = await makeMember(workspace, "owner");
  await raise(workspace);
  await db().membership.deleteMany({ where: { userId: leaver.userId } });
  await drainQueue();
  expect(outlets.smtp.mailsTo(leaver.email)).toEqual([]);
  expect(outlets.smtp.mailsTo(workspace.owner.email)).toHaveLength(1);
});

test("a queued mail's link is encrypted while it waits and erased once sent", async () => {
  const mail = letter({ button: { label: "Join", url: "https://app.example.com/join?token=opensesame" } });
  await transaction((tx) => queueMail(tx, mail));
  expect(JSON.stringify(await deliveriesTo("mail"))).not.toContain("opensesame");
  await drainQueue();
  expect(outlets.smtp.mailsTo(mail.to)[0].text).toContain(mail.button.url);
  expect(await deliveriesTo("mail")).toMatchObject([{ status: "delivered", sealedMail: null }]);
});

test("a subject cannot add a header or a recipient", async () => {
  const mail = letter({ subject: "Hi\r\nBcc: other@example.com" });
  await sendMail(mail);
  const [received] = outlets.smtp.mailsTo(mail.to);
  expect(received).toMatchObject({ to: [mail.to], subject: "Hi Bcc: other@example.com" });
  expect(received.headers.has("bcc")).toBe(false);
});

test("without SMTP_URL, mail is printed without terminal escapes", async () => {
  applySettings({ SMTP_URL: undefined });
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await sendMail(
    letter({ heading: "\u001b[2JSign in", button: { label: "Go", url: "http://localhost/in?token=t" } }),
  );
  const printed = write.mock.calls.join();
  write.mockRestore();
  expect(printed).toContain("\nhttp://localhost/in?token=t\n");
  expect(printed).not.toContain("\u001b");
});
