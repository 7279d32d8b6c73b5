import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue, runJob } from "@/test/support/jobs";
import { useOutlets } from "@/test/support/notifications";

const DAY = 86_400_000;
const EXPIRY = Date.now() + 100 * DAY;
const outlets = useOutlets();

const iso = (time) => new Date(time).toISOString();
const expiringKey = (workspace, fields = {}) =>
  makeKey(workspace, { name: "Crawler", expires_at: iso(EXPIRY), ...fields });

/** Runs the job at `time`, and returns the mail that this brought the owner. */
async function mailAt(workspace, time, workers = 1) {
  const before = outlets.smtp.mailsTo(workspace.owner.email).length;
  await Promise.all(Array.from({ length: workers }, () => warnOfExpiry(new Date(time))));
  await db().delivery.deleteMany({ where: { workspaceId: { not: workspace.id } } });
  await drainQueue();
  return outlets.smtp.mailsTo(workspace.owner.email).slice(before);
}

async function subjectsAt(workspace, time, workers = 1) {
  return (await mailAt(workspace, time, workers)).map((mail) => mail.subject.replace(" · Example", ""));
}

test("owners get one mail 30, 7 and 1 days before and at expiry, with several workers", async () => {
  const workspace = await makeWorkspace();
  const [secondOwner, developer] = [
    await makeMember(workspace, "owner"),
    await makeMember(workspace, "developer"),
  ];
  const key = await expiringKey(workspace);

  const sequence = [
    [30, "expires in 30 days"],
    [7, "expires in 7 days"],
    [1, "expires in 1 day"],
    [0, "has expired"],
  ] as const;
  for (const [days, words] of sequence) {
    const threshold = EXPIRY - days * DAY;
    expect(await subjectsAt(workspace, threshold - 1)).toEqual([]);
    expect(await subjectsAt(workspace, threshold, 3)).toEqual([`The key “Crawler” ${words}`]);
    expect(await subjectsAt(workspace, threshold + 60_000)).toEqual([]);
  }

  const mails = outlets.smtp.mailsTo(secondOwner.email);
  expect(mails).toHaveLength(4);
  expect(mails[0].text).toContain(`/keys/${key.id}?workspace=${workspace.id}&mode=live`);
  expect(JSON.stringify(mails)).not.toContain(key.secret);
  expect(outlets.smtp.mailsTo(developer.email)).toEqual([]);
  expect(
    await db().auditEntry.findMany({ where: { targetId: key.id, action: "key.expired" } }),
  ).toMatchObject([{ actorType: "system", mode: "live" }]);
});

test("after downtime only the nearest threshold is announced, with the time really left", async () => {
  const workspace = await makeWorkspace();
  await expiringKey(workspace);
  expect(await subjectsAt(workspace, EXPIRY - 3 * DAY)).toEqual(["The key “Crawler” expires in 3 days"]);
  expect(await subjectsAt(workspace, EXPIRY + 9 * DAY)).toEqual(["The key “Crawler” has expired"]);
  // A worker whose clock is behind does not start again.
  expect(await subjectsAt(workspace, EXPIRY - DAY)).toEqual([]);
});

test("a date that moves is announced afresh, also when it moves back; a rename is not", async () => {
  const workspace = await makeWorkspace();
  const { id } = await expiringKey(workspace);
  const now = EXPIRY - 5 * DAY;
  const after = async (changes) =>
    updateKey(workspace.owner, id, changes).then(() => subjectsAt(workspace, now));

  expect(await subjectsAt(workspace, now)).toHaveLength(1);
  expect(await after({ name: "Spider", expires_at: iso(EXPIRY) })).toEqual([]);
  expect(await after({ expires_at: iso(EXPIRY + DAY) })).toEqual(["The key “Spider” expires in 6 days"]);
  expect(await after({ expires_at: null })).toEqual([]);
  expect(await after({ expires_at: iso(EXPIRY + DAY) })).toEqual(["The key “Spider” expires in 6 days"]);
});

test("keys that expire together are all named, 25 to a mail, with test keys apart", async () => {
  const workspace = await makeWorkspace();
  const live = await Promise.all(
    Array.from({ length: 27 }, (_, n) => expiringKey(workspace, { name: `Key ${n}` })),
  );
  await expiringKey(workspace, { mode: "test" });

  const mails = await mailAt(workspace, EXPIRY - 7 * DAY, 2);
  expect(mails.map((mail) => mail.subject).sort()).toEqual([
    "2 keys expire in 7 days · Example",
    "25 keys expire in 7 days · Example",
    "[Test] The key “Crawler” expires in 7 days · Example",
  ]);
  for (const { id, name } of live) {
    expect(
      mails.filter((mail) => mail.text.includes(`${name} (${id})`) && mail.html.includes(id)),
    ).toHaveLength(1);
  }
});

test("no warning for a revoked key, one whose grace ends first, or a deleted workspace", async () => {
  const [workspace, deleted] = [await makeWorkspace(), await makeWorkspace()];
  await revokeKey(workspace.owner, (await expiringKey(workspace)).id);
  const graced = await expiringKey(workspace);
  await rotateKey(workspace.owner, graced.id, { grace_seconds: (99 * DAY) / 1000, expires_at: null });
  const lingering = await expiringKey(workspace, { name: "Lingering" });
  const successor = await rotateKey(workspace.owner, lingering.id, { expires_at: null });
  await expiringKey(deleted);
  await db().workspace.update({ where: { id: deleted.id }, data: { deletedAt: new Date() } });

  const mails = await mailAt(workspace, EXPIRY - 7 * DAY);
  expect(mails).toMatchObject([
    {
      subject: expect.stringContaining("Lingering"),
      text: expect.stringContaining(`replaced by ${successor.id}`),
    },
  ]);
  expect(await db().notification.count({ where: { workspaceId: deleted.id } })).toBe(0);
});

test("the key-expiry job warns by the real clock and records ended grace periods", async () => {
  const workspace = await makeWorkspace();
  await expiringKey(workspace, { expires_at: iso(Date.now() + DAY / 4) });
  await rotateKey(workspace.owner, (await makeKey(workspace)).id, { grace_seconds: 0 });

  expect((await runJob("key-expiry")).details).toEqual({ keys_announced: 1, grace_periods_ended: 1 });
  await drainQueue();
  expect(outlets.smtp.mailsTo(workspace.owner.email)[0].subject).toContain("expires in 6 hours");
});

test.each([
  ["<!channel> <b>x</b>", "&lt;!channel&gt; &lt;b&gt;x&lt;/b&gt;"],
  ["=1+1", "=1+1"],
])("a key named %s stays text in mail, Slack and webhooks", async (name, escaped) => {
  const workspace = await makeWorkspace({ name });
  const slack = await outlets.addChannel(workspace, "slack");
  const webhook = await outlets.addChannel(workspace, "webhook", { events: ["key.expiring"] });
  await expiringKey(workspace, { name });

  const [mail] = await mailAt(workspace, EXPIRY - DAY);
  expect(mail.subject).toContain(name);
  expect(mail.text).toContain(name);
  expect(mail.html).toContain(escaped);
  expect(mail.html).not.toMatch(/<b>|<!channel/);
  expect(slack.bodies()[0].text).toContain(escaped);
  expect(slack.requests[0].body).not.toMatch(/<b>|<!channel/);
  expect(webhook.bodies()[0].data).toMatchObject({
    days_before: 1,
    keys: [{ name, expires_at: iso(EXPIRY) }],
  });
});
