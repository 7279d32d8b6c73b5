import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { removeChannel } from "@/lib/features/notifications/channels/remove-channel";
import { rotateChannelSecret } from "@/lib/features/notifications/channels/rotate-channel-secret";
import { updateChannel } from "@/lib/features/notifications/channels/update-channel";
import { listDeliveries } from "@/lib/features/notifications/delivery/delivery-log";
import { resendDelivery } from "@/lib/features/notifications/delivery/resend-delivery";
import { sendTest } from "@/lib/features/notifications/delivery/send-test";
import { SLACK_FAULTS } from "@/test/fakes/slack";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { deliveriesTo, raiseQuietly, useOutlets } from "@/test/support/notifications";

const outlets = useOutlets();

test("each change is audited, and no URL or secret is stored or listed in the clear", async () => {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const hook = await outlets.addChannel(workspace, "webhook");
  await updateChannel(owner, hook.id, { url: `${hook.url}/opensesame` });
  await updateChannel(owner, hook.id, { name: hook.name, events: hook.events });
  await updateChannel(owner, hook.id, { enabled: false });
  await updateChannel(owner, hook.id, { enabled: true });
  const rotated = await rotateChannelSecret(owner, hook.id);
  const kept = [await db().channel.findMany(), await listChannels(owner)];
  await raiseQuietly(workspace);
  await removeChannel(owner, hook.id);

  const audit = await db().auditEntry.findMany({
    where: { targetId: hook.id },
    orderBy: { sequence: "asc" },
    omit: { sequence: true },
  });
  expect(audit.map(({ action }) => action.replace("channel.", ""))).toEqual([
    "created",
    "updated",
    "disabled",
    "enabled",
    "secret_rotated",
    "removed",
  ]);
  for (const secret of ["opensesame", hook.secret.slice(6), rotated.secret.slice(6)]) {
    expect(JSON.stringify([kept, audit])).not.toContain(secret);
  }
  expect((await listDeliveries(owner, { to: hook.id })).data).toMatchObject([
    { status: "cancelled", recipient: hook.name },
  ]);
});

test.each([
  [{ url: "127.0.0.1/hooks" }, "url"],
  [{ url: "ftp://127.0.0.1/" }, "url"],
  [{ url: "http://127.0.0.1/a\nhttp://127.0.0.1/b" }, "url"],
  [{ url: `http://127.0.0.1/${"a".repeat(2000)}` }, "url"],
  [{ name: " " }, "name"],
  [{ events: [] }, "events"],
  [{ events: ["key.created"] }, "events"],
  [{ kind: "pager" }, "kind"],
])("bad input %# names its field", async (fields, field) => {
  const error = await outlets.addChannel(await makeWorkspace(), "slack", fields).catch((thrown) => thrown);
  expect(Object.keys(error.details.fields)).toEqual([field]);
});

test("ordinary variety gives the clean result", async () => {
  const workspace = await makeWorkspace();
  const { url } = await outlets.addChannel(workspace, "slack");
  const given = {
    kind: "Slack",
    name: " Ops ",
    url: ` <${url.replace("http", "HTTP")}>\n`,
    events: ["KEY.LEAKED", "key.leaked "],
  };
  const channel = await createChannel(workspace.owner, given);
  expect(channel).toMatchObject({ kind: "slack", name: "Ops", events: ["key.leaked"], secret: null });
  expect(await sendTest(workspace.owner, channel.id)).toMatchObject({ status: "delivered" });
});

test("a workspace has ten channels at most, even when added at once", async () => {
  const workspace = await makeWorkspace();
  const added = await Promise.allSettled(
    Array.from({ length: 12 }, () => outlets.addChannel(workspace, "slack")),
  );
  expect(added.filter(({ status }) => status === "fulfilled")).toHaveLength(10);
});

test("a test reports its answer, is not retried, disables nothing, and is limited", async () => {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const slack = await outlets.addChannel(workspace, "slack");
  slack.replyNext(SLACK_FAULTS.no_service);
  expect(await sendTest(owner, slack.id)).toMatchObject({
    status: "failed",
    result: "404 Not Found: no_service",
  });
  await drainQueue({ fastForward: true });
  expect(slack.requests).toHaveLength(1);
  expect((await listChannels(owner)).channels[0].status).toBe("failing");

  expect(await sendTest(owner, "mail")).toMatchObject({ status: "delivered" });
  expect(outlets.smtp.mailsTo(owner.email)).toHaveLength(1);

  await updateChannel(owner, slack.id, { enabled: false });
  for (let sent = 2; sent < 20; sent++) expect((await sendTest(owner, slack.id)).status).toBe("delivered");
  await expect(sendTest(owner, slack.id)).rejects.toMatchObject({ code: "rate_limited" });
  expect((await listDeliveries(owner, { status: "failed" })).data).toHaveLength(1);
});

test("another workspace reaches nothing, and only owners manage", async () => {
  const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
  const developer = await makeMember(workspace, "developer");
  const { id, url } = await outlets.addChannel(workspace, "webhook");
  await raiseQuietly(workspace);
  const [delivery] = await deliveriesTo(id);

  const operations = [
    (actor, target = id) => updateChannel(actor, target, { name: "Taken" }),
    (actor, target = id) => rotateChannelSecret(actor, target),
    (actor, target = id) => removeChannel(actor, target),
    (actor, target = id) => sendTest(actor, target),
    (actor, target = delivery.id) => resendDelivery(actor, target),
  ];
  for (const operation of operations) {
    await expect(operation(other.owner)).rejects.toMatchObject({ code: "not_found" });
    await expect(operation(workspace.owner, "\0")).rejects.toMatchObject({ code: "not_found" });
    await expect(operation(developer)).rejects.toMatchObject({ code: "forbidden" });
  }
  await expect(createChannel(developer, { kind: "slack", name: "Mine", url })).rejects.toMatchObject({
    code: "forbidden",
  });
  await expect(listDeliveries(developer)).rejects.toMatchObject({ code: "forbidden" });
  expect(await listChannels(other.owner)).toEqual({ mail: [other.owner.email], channels: [] });
  expect((await listDeliveries(other.owner, { to: id })).data).toEqual([]);
});
