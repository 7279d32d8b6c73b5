import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { rotateChannelSecret } from "@/lib/features/notifications/channels/rotate-channel-secret";
import { updateChannel } from "@/lib/features/notifications/channels/update-channel";
import { resendDelivery } from "@/lib/features/notifications/delivery/resend-delivery";
import { startReceiver } from "@/test/fakes/receiver";
import { makeCertificate, trust } from "@/test/support/certificate";
import { makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { deliveriesTo, raiseQuietly, useOutlets } from "@/test/support/notifications";

const outlets = useOutlets();
const verify = (secret, { body, headers }) => new Webhook(secret).verify(body, headers);

async function setUp() {
  const workspace = await makeWorkspace();
  return { workspace, hook: await outlets.addChannel(workspace, "webhook") };
}

test("a webhook verifies with the standardwebhooks library, and only a test one says X-Hd-Mode", async () => {
  const { workspace, hook } = await setUp();
  for (const mode of ["live", "test"]) {
    await raiseQuietly(workspace, { mode, data: { name: "Zoë 🔑" } });
    await drainQueue();
  }
  const [live, inTest] = hook.requests;
  expect(verify(hook.secret, live)).toMatchObject({
    id: live.headers["webhook-id"],
    type: "job.completed",
    workspace_id: workspace.id,
    mode: "live",
    data: { name: "Zoë 🔑" },
  });
  expect(() => verify(hook.secret, { ...live, body: inTest.body })).toThrow();
  expect([live, inTest].map(({ headers }) => headers["x-hd-mode"])).toEqual([undefined, "test"]);
});

test("over HTTPS, nothing is sent until the endpoint's certificate is trusted", async () => {
  const workspace = await makeWorkspace();
  const certificate = makeCertificate("localhost");
  const secure = await startReceiver({ certificate });
  onTestFinished(async () => void (await secure.close()));
  const url = secure.url.replace("127.0.0.1", "localhost");
  const { id, secret } = await outlets.addChannel(workspace, "webhook", { url });
  await raiseQuietly(workspace);
  await drainQueue();
  expect(secure.requests).toEqual([]);
  expect(await deliveriesTo(id)).toMatchObject([
    { status: "pending", result: "The secure connection failed (DEPTH_ZERO_SELF_SIGNED_CERT)." },
  ]);

  trust(certificate);
  await drainQueue({ fastForward: true });
  expect(verify(secret, secure.requests[0])).toMatchObject({ type: "job.completed" });
});

test("retries back off, follow no redirect, and keep the id and the body", async () => {
  const { workspace, hook } = await setUp();
  hook.replyNext(
    { status: 404, body: "Cannot POST /hooks" },
    "reset",
    { status: 307, headers: { location: "/moved" } },
    "endless",
  );
  await raiseQuietly(workspace);

  const expected = [
    [5, "404 Not Found: Cannot POST …"],
    [30, expect.stringContaining("closed before a reply")],
    [120, "307 Temporary Redirect: redirects are not followed"],
  ] as const;
  for (const [gap, result] of expected) {
    await drainQueue({ fastForward: 1 });
    const [delivery] = await deliveriesTo(hook.id);
    expect(delivery).toMatchObject({ status: "pending", result });
    expect(+delivery.nextAttemptAt - +delivery.lastAttemptAt).toBeGreaterThanOrEqual(gap * 1000);
  }
  expect((await listChannels(workspace.owner)).channels[0].status).toBe("failing");

  await drainQueue({ fastForward: true });
  expect(await deliveriesTo(hook.id)).toMatchObject([{ status: "delivered", attempts: 4 }]);
  expect((await listChannels(workspace.owner)).channels[0].status).toBe("active");
  expect(
    new Set(hook.requests.map(({ path, headers, body }) => path + headers["webhook-id"] + body)).size,
  ).toBe(1);
});

test("an endpoint that fails ten times is disabled, the owners are told, and what it missed can be resent", async () => {
  const { workspace, hook } = await setUp();
  hook.replyAlways({ status: 500 });
  await raiseQuietly(workspace);
  await drainQueue({ fastForward: true });

  expect(hook.requests).toHaveLength(10);
  expect(outlets.smtp.mailsTo(workspace.owner.email)).toMatchObject([
    { subject: expect.stringContaining("stopped working"), text: expect.stringContaining("500 Internal") },
  ]);
  expect(await db().auditEntry.count({ where: { targetId: hook.id, action: "channel.disabled" } })).toBe(1);
  await raiseQuietly(workspace);
  const [failed, ...later] = await deliveriesTo(hook.id);
  expect([failed.status, later]).toEqual(["failed", []]);
  await expect(resendDelivery(workspace.owner, failed.id)).rejects.toThrow("disabled");

  hook.release();
  await updateChannel(workspace.owner, hook.id, { enabled: true });
  await Promise.all([1, 2].map(() => resendDelivery(workspace.owner, failed.id)));
  await drainQueue();
  expect(hook.requests).toHaveLength(11);
  expect(verify(hook.secret, hook.requests[10])).toMatchObject({
    id: hook.requests[0].headers["webhook-id"],
  });
});

test("an endpoint that rejects one message but takes others stays enabled", async () => {
  const { workspace, hook } = await setUp();
  hook.replyNext({ status: 500 }, { status: 200 });
  hook.replyAlways({ status: 500 });
  await raiseQuietly(workspace);
  await raiseQuietly(workspace);
  await drainQueue({ fastForward: true });
  expect((await deliveriesTo(hook.id)).map(({ status }) => status)).toEqual(["failed", "delivered"]);
  expect((await listChannels(workspace.owner)).channels[0].status).toBe("failing");
});

test("a 410 disables at once and cancels what waits; a new URL revives the channel", async () => {
  const { workspace, hook } = await setUp();
  hook.replyNext({ status: 410 });
  await raiseQuietly(workspace);
  await raiseQuietly(workspace);
  await drainQueue({ fastForward: true });
  expect((await deliveriesTo(hook.id)).map(({ status }) => status)).toEqual(["failed", "cancelled"]);
  expect(await updateChannel(workspace.owner, hook.id, { name: "Renamed" })).toMatchObject({
    status: "disabled",
  });
  expect(await updateChannel(workspace.owner, hook.id, { url: `${hook.url}/2` })).toMatchObject({
    status: "active",
  });
});

test("a new URL gets what was waiting at once, with its user and password as Basic", async () => {
  const { workspace, hook } = await setUp();
  hook.replyNext({ status: 401 });
  await raiseQuietly(workspace);
  await drainQueue();
  await updateChannel(workspace.owner, hook.id, { url: hook.url.replace("//", "//me:p%40ss@") });
  await drainQueue();
  expect(hook.requests[1].headers.authorization).toBe(`Basic ${btoa("me:p@ss")}`);
});

test("after a rotation both secrets sign until the overlap ends, unless it is declined", async () => {
  const { workspace, hook } = await setUp();
  async function expectSigners(signing, retired) {
    await raiseQuietly(workspace);
    await drainQueue();
    for (const { secret } of signing) expect(verify(secret, hook.requests.at(-1))).toBeTruthy();
    for (const { secret } of retired) expect(() => verify(secret, hook.requests.at(-1))).toThrow();
  }
  const second = await rotateChannelSecret(workspace.owner, hook.id);
  await expectSigners([hook, second], []);
  await db().channel.update({
    where: { id: hook.id },
    data: { previousSecretEndsAt: new Date(Date.now() - 1) },
  });
  await expectSigners([second], [hook]);
  await expectSigners(
    [await rotateChannelSecret(workspace.owner, hook.id, { keep_previous: false })],
    [second],
  );
});

test("the private-address guard holds when a URL is saved and again at each delivery", async () => {
  const { workspace, hook } = await setUp();
  await raiseQuietly(workspace);
  await drainQueue();
  applySettings({ EGRESS_ALLOW: undefined });

  const refusal = { details: { fields: { url: expect.stringContaining("private") } } };
  await expect(outlets.addChannel(workspace, "slack")).rejects.toMatchObject(refusal);
  await expect(updateChannel(workspace.owner, hook.id, { url: hook.url })).rejects.toMatchObject(refusal);
  await raiseQuietly(workspace);
  await drainQueue();
  expect(hook.requests).toHaveLength(1);
  expect((await deliveriesTo(hook.id))[1].result).toContain("private");
});
