import { afterAll, beforeAll, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { declareTask } from "@/lib/base/db/queue";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { clearSetupProblems, reportSetupProblem } from "@/lib/features/billing/stripe/setup-problems";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { findProblems } from "@/lib/features/operator/health/find-problems";
import { mailNewProblems } from "@/lib/features/operator/health/mail-problems";
import { readHealth } from "@/lib/features/operator/health/read-health";
import { makeWorkspace } from "@/test/support/fixtures";
import { mailQueuedFor } from "@/test/support/people";

const OPERATORS = ["one@example.com", "two@example.com"];
const news = async () => (await mailNewProblems()).map(({ title }) => title);

beforeAll(() => applySettings({ OPERATOR_EMAILS: OPERATORS.join() }));
afterAll(() => applySettings({ OPERATOR_EMAILS: undefined }));

test("a problem is mailed to each operator once, and again only after it has stayed away", async () => {
  expect(await news()).toEqual([]);
  await reportSetupProblem("portal", "No configuration provided.");
  await Promise.all([news(), news()]);
  await clearSetupProblems("portal");
  await news();
  await reportSetupProblem("portal", "No configuration provided.");
  await news();
  for (const address of OPERATORS)
    expect(await mailQueuedFor(address)).toEqual([expect.stringContaining("customer portal")]);

  await clearSetupProblems("portal");
  await db().operatorAlert.updateMany({ data: { lastSeenAt: new Date(Date.now() - DAY_MS) } });
  await news();
  await reportSetupProblem("portal", "No configuration provided.");
  expect(await news()).toHaveLength(1);
});

test("a difference in the ledger is news once, though its amounts move", async () => {
  const { id: workspaceId } = await makeWorkspace();
  const corrupt = () =>
    db()
      .wallet.update({ where: { workspaceId }, data: { balance: { increment: 7 } } })
      .then(reconcile);
  await corrupt();
  expect(await news()).toEqual(["Reconciling the ledger found a difference"]);
  await corrupt();
  expect(await news()).toEqual([]);
});

test("work that waits too long or fails for good needs a person", async () => {
  await declareTask("example-task").enqueue(db(), {}, { runAt: new Date(Date.now() - HOUR_MS) });
  expect(await news()).toEqual(["Background work has been waiting for over 15 minutes"]);
  await db()
    .$executeRaw`UPDATE graphile_worker._private_jobs SET attempts = max_attempts WHERE run_at < now() - interval '30 minutes'`;
  expect(await news()).toEqual(["The background task example-task has failed for good"]);
});

test("one address that bounces is no problem, and a mail server that takes nothing is", async () => {
  const failFor = async (to, status) => {
    await queueMail(db(), { to, subject: "Private subject", heading: "", paragraphs: [] });
    const data = {
      status,
      attempts: 1,
      lastAttemptAt: new Date(),
      createdAt: new Date(Date.now() - HOUR_MS),
    };
    await db().delivery.updateMany({ where: { recipient: to }, data });
  };
  await failFor("typo@example.com", "failed");
  expect(await news()).toEqual([]);
  await failFor("customer@example.com", "pending");
  expect(await news()).toEqual(["Mail is not being delivered"]);
  const { deliveries } = await readHealth();
  expect(deliveries.failed_last_day).toBe(1);
  expect(JSON.stringify(deliveries)).not.toContain("Private subject");
});

test("a leak source needs a person when it fails or gives an item up, and not while it retries or is off", async () => {
  const health = await readHealth();
  const problemsWith = (change) =>
    findProblems({ ...health, leak_sources: [{ ...health.leak_sources[0], ...change }] }).filter(({ id }) =>
      id.startsWith("leak"),
    );
  expect(problemsWith({})).toEqual([]);
  expect(problemsWith({ status: "partial", unread_items: [{ state: "retrying" }] })).toEqual([]);
  expect(problemsWith({ status: "partial", unread_items: [{ state: "given_up" }] })).toHaveLength(1);
  expect(problemsWith({ status: "failing", reason: "The token was refused." })).toMatchObject([
    { advice: "The token was refused." },
  ]);
});
