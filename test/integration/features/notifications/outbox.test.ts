import { expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db, inOneTransaction } from "@/lib/base/db/client";
import { notificationsJobs } from "@/lib/edges/worker/by-feature/notifications";
import { startWorker } from "@/lib/edges/worker/start-worker";
import { deliverNext } from "@/lib/features/notifications/delivery/deliver-next";
import { pruneNotifications } from "@/lib/features/notifications/prune-notifications";
import { makeWorkspace } from "@/test/support/fixtures";
import { drainQueue, runJob } from "@/test/support/jobs";
import { deliveriesTo, raise, raiseQuietly, useOutlets } from "@/test/support/notifications";

const DAY = 86_400_000;
const outlets = useOutlets();
const stored = (workspace) => db().notification.findMany({ where: { workspaceId: workspace.id } });

test("a change that rolls back tells nobody", async () => {
  const workspace = await makeWorkspace();
  const failing = inOneTransaction(() => raise(workspace).then(() => Promise.reject(new Error("undone"))));
  await expect(failing).rejects.toThrow("undone");
  expect([await stored(workspace), await deliveriesTo("mail")]).toEqual([[], []]);
});

test("a dedupe key lets one of many at once through, per workspace", async () => {
  const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
  const said = await Promise.all(Array.from({ length: 6 }, () => raise(workspace, { dedupeKey: "once" })));
  expect(said.filter(Boolean)).toHaveLength(1);
  expect(await deliveriesTo("mail")).toHaveLength(1);
  expect(await raise(other, { dedupeKey: "once" })).toBe(true);
});

test("an event goes only to its own workspace's subscribers, and a key event only to webhooks", async () => {
  const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
  const subscribed = await outlets.addChannel(workspace, "webhook");
  await outlets.addChannel(workspace, "webhook", { events: ["key.leaked"] });
  await outlets.addChannel(workspace, "slack");
  await outlets.addChannel(other, "webhook");
  await raise(workspace, { type: "key.created" });
  expect(await db().delivery.findMany()).toMatchObject([{ route: subscribed.id }]);
});

test("keys are masked, and NUL bytes, lone surrogates and script links do not fail the change", async () => {
  const workspace = await makeWorkspace();
  const text = `a\0b\ud800 ${workspace.adminKey}`;
  const links = [
    { label: text, url: `https://example.com/?k=${workspace.adminKey}` },
    { label: "Run", url: "javascript:alert(1)" },
  ];
  await raise(workspace, {
    title: text,
    body: text,
    facts: [{ label: text, value: text }],
    links,
    data: { text },
    dedupeKey: text,
  });
  const [row] = await stored(workspace);
  expect(row.title).toBe(`a b\ufffd ${workspace.adminKey.slice(0, 14)}…`);
  expect(JSON.stringify(row)).not.toMatch(new RegExp(`javascript|${workspace.adminKey}`));
});

test("an endpoint that hangs, with more waiting than there are workers, delays nobody else", async () => {
  const workspace = await makeWorkspace();
  const slow = await outlets.addChannel(workspace, "webhook");
  const quick = await outlets.addChannel(workspace, "webhook", { events: ["balance.low"] });
  slow.replyAlways("hang");
  await inOneTransaction(async () => {
    for (let n = 0; n < 15; n++) await raiseQuietly(workspace);
  });
  await raise(workspace);

  applySettings({ WORKER_CONCURRENCY: "1" });
  const tasks = notificationsJobs.filter((job) => job.kind === "task");
  const stops = await Promise.all([1, 2].map(() => startWorker(tasks, () => undefined)));
  onTestFinished(async () => void (await Promise.all(stops.map((stop) => stop()))));

  await expect.poll(() => quick.requests.length + outlets.smtp.mailsTo(workspace.owner.email).length).toBe(2);
  expect(slow.requests).toHaveLength(1);

  slow.release();
  await expect.poll(() => db().delivery.count({ where: { route: slow.id, status: "delivered" } })).toBe(16);
  expect(slow.requests).toHaveLength(16);
});

test("a shutdown in mid-attempt costs the endpoint no attempt", async () => {
  const workspace = await makeWorkspace();
  const hook = await outlets.addChannel(workspace, "webhook");
  hook.replyNext("hang");
  await raiseQuietly(workspace);
  const shutdown = new AbortController();
  const turn = deliverNext({ route: hook.id }, shutdown.signal);
  await expect.poll(() => hook.requests).toHaveLength(1);
  shutdown.abort();
  await turn;
  await drainQueue();
  expect(await deliveriesTo(hook.id)).toMatchObject([{ status: "delivered", attempts: 1 }]);
});

test("the sweep sends a delivery whose process died, once its hold has run out", async () => {
  const workspace = await makeWorkspace();
  const hook = await outlets.addChannel(workspace, "webhook");
  await raiseQuietly(workspace);
  async function sweepWithHold(milliseconds) {
    await db().delivery.updateMany({
      data: { attempts: 1, holdsUntil: new Date(Date.now() + milliseconds) },
    });
    await runJob("notification-sweep");
    await drainQueue();
    return hook.requests.length;
  }
  expect(await sweepWithHold(60_000)).toBe(0);
  expect(await sweepWithHold(-1)).toBe(1);
});

test("a delivery whose outcome could not be recorded is sent again without waiting for the sweep", async () => {
  const workspace = await makeWorkspace();
  const hook = await outlets.addChannel(workspace, "webhook");
  await raiseQuietly(workspace);
  await db().$executeRaw`ALTER TABLE deliveries ADD CONSTRAINT broken CHECK (status = 'pending')`;
  await drainQueue().finally(() => db().$executeRaw`ALTER TABLE deliveries DROP CONSTRAINT broken`);
  await drainQueue({ fastForward: true });
  expect(await deliveriesTo(hook.id)).toMatchObject([{ status: "delivered", attempts: 2 }]);
});

test("deliveries are kept for 30 days, inbox entries for 90, and a deleted workspace's channels not at all", async () => {
  const [workspace, deleted] = [await makeWorkspace(), await makeWorkspace()];
  const [kept, dropped] = [
    await outlets.addChannel(workspace, "webhook"),
    await outlets.addChannel(deleted, "webhook"),
  ];
  await raiseQuietly(workspace);
  await raiseQuietly(deleted);
  await db().workspace.update({ where: { id: deleted.id }, data: { deletedAt: new Date() } });
  await drainQueue();
  expect(dropped.requests).toEqual([]);

  async function leftAfter(days) {
    await pruneNotifications(new Date(Date.now() + days * DAY));
    return [(await stored(workspace)).length, (await deliveriesTo(kept.id)).length];
  }
  expect([await leftAfter(29), await leftAfter(31), await leftAfter(91)]).toEqual([
    [1, 1],
    [1, 0],
    [0, 0],
  ]);
  expect(await db().channel.findMany({ where: { id: { in: [kept.id, dropped.id] } } })).toMatchObject([
    { id: kept.id },
  ]);
});
