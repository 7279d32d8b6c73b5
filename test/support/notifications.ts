import { afterAll, afterEach, beforeAll, beforeEach } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db, transaction } from "@/lib/base/db/client";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { notify } from "@/lib/features/notifications/notify";
import { startReceiver } from "@/test/fakes/receiver";
import { startSlack } from "@/test/fakes/slack";
import { startSmtp } from "@/test/fakes/smtp";

/** Gives a test file an SMTP server, loopback channels, and an outbox that is empty at the start of each test. */
export function useOutlets() {
  const receivers = [];
  const outlets = {
    smtp: undefined as Awaited<ReturnType<typeof startSmtp>>,
    async addChannel(workspace, kind, fields = {}) {
      const receiver = await (kind === "slack" ? startSlack() : startReceiver());
      receivers.push(receiver);
      const given = { kind, name: `Example ${kind}`, url: receiver.url, ...fields };
      return { ...receiver, ...(await createChannel(workspace.owner, given)) };
    },
  };
  beforeAll(async () => {
    outlets.smtp = await startSmtp();
  });
  beforeEach(async () => {
    applySettings({ SMTP_URL: outlets.smtp.url, EGRESS_ALLOW: "127.0.0.1/32" });
    await db().delivery.deleteMany();
  });
  afterEach(() => Promise.all(receivers.splice(0).map((receiver) => receiver.close())));
  afterAll(() => outlets.smtp.down());
  return outlets;
}

/** Raises an alert that goes everywhere, unless `fields` names another type. */
export function raise(workspace, fields = {}) {
  const notice = {
    type: "balance.low",
    severity: "warning",
    title: "Credits are low",
    body: "Top up.",
    path: "/billing",
  } as const;
  return transaction((tx) => notify(tx, { workspaceId: workspace.id, ...notice, ...fields }));
}

/** Raises an alert that only webhooks and the inbox get, which spares a test the mail. */
export function raiseQuietly(workspace, fields = {}) {
  return raise(workspace, { type: "job.completed", ...fields });
}

export function deliveriesTo(route: string) {
  return db().delivery.findMany({ where: { route }, orderBy: { createdAt: "asc" } });
}
