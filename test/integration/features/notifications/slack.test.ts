import { expect, test } from "vitest";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { SLACK_FAULTS } from "@/test/fakes/slack";
import { makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { deliveriesTo, raise, useOutlets } from "@/test/support/notifications";

const outlets = useOutlets();

async function setUp() {
  const workspace = await makeWorkspace();
  return { workspace, slack: await outlets.addChannel(workspace, "slack") };
}

test.each([
  ["invalid_payload", "failed", "failing"],
  ["action_prohibited", "failed", "disabled"],
  ["no_service", "failed", "disabled"],
  ["channel_is_archived", "failed", "disabled"],
  ["rollup_error", "delivered", "active"],
])("after %s the delivery is %s and the channel %s", async (fault, status, channelStatus) => {
  const { workspace, slack } = await setUp();
  slack.replyNext(SLACK_FAULTS[fault]);
  await raise(workspace);
  await drainQueue({ fastForward: true });
  expect(await deliveriesTo(slack.id)).toMatchObject([{ status }]);
  expect((await listChannels(workspace.owner)).channels[0].status).toBe(channelStatus);
  const told = outlets.smtp.mailsTo(workspace.owner.email).filter((mail) => mail.text.includes(fault));
  expect(told).toHaveLength(channelStatus === "disabled" ? 1 : 0);
});

test("a 429 pauses the whole channel for as long as Slack asks", async () => {
  const { workspace, slack } = await setUp();
  slack.replyNext(SLACK_FAULTS.rate_limited);
  await raise(workspace);
  await raise(workspace);
  await drainQueue();
  expect(slack.requests).toHaveLength(1);
  const [throttled] = await deliveriesTo(slack.id);
  expect(+throttled.nextAttemptAt - +throttled.lastAttemptAt).toBeGreaterThanOrEqual(30_000);

  await drainQueue({ fastForward: true });
  expect(await deliveriesTo(slack.id)).toMatchObject([{ status: "delivered" }, { status: "delivered" }]);
});

test("the largest notice, made of characters that grow when escaped, stays within Slack's limits", async () => {
  const { workspace, slack } = await setUp();
  const text = "&".repeat(5000);
  const links = Array(20).fill({ label: text, url: `https://example.com/?a|b${"&".repeat(300)}` });
  await raise(workspace, {
    title: text,
    body: text,
    facts: Array(50).fill({ label: text, value: text }),
    links,
  });
  await drainQueue();
  expect(await deliveriesTo(slack.id)).toMatchObject([{ status: "delivered" }]);
  expect(slack.requests[0].body).not.toMatch(/&(?!amp;)|a\|b/);
});
