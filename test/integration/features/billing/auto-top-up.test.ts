import { expect, onTestFinished, test } from "vitest";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { chargeAutoTopUp } from "@/lib/features/billing/top-ups/charge-auto-top-up";
import { turnOffAutoTopUp, turnOnAutoTopUp } from "@/lib/features/billing/top-ups/set-auto-top-up";
import { db } from "@/lib/base/db/client";
import { billingJobs } from "@/lib/edges/worker/by-feature/billing";
import { refundCharge } from "@/test/fakes/stripe/charges";
import { addDefaultCard, removeCards } from "@/test/fakes/stripe/customers";
import { invalid } from "@/test/fakes/stripe/protocol";
import { apiClient, countOutcomes } from "@/test/support/api-client";
import { alertsOf, DAY, HOUR, runTasks, useBilling } from "@/test/support/billing";
import { balanceOf, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue, runJob } from "@/test/support/jobs";
import { startServer } from "@/test/support/server-process";

const { clock, stripe, account, deliver, buy, spend, wait } = useBilling();
const PAY = "POST /v1/invoices/:id/pay";
const RULE = { below: 9500, dollars: 10, monthly_cap: 30 };

/** Has 10,000 credits and a saved card. `charges()` are the attempts on it since. */
async function armed(rule = {}) {
  const workspace = await makeWorkspace({ credits: 0 });
  const first = await buy(workspace, 10);
  const { customer } = first;
  await turnOnAutoTopUp(workspace.owner, { ...RULE, ...rule });
  await runTasks();
  const charges = () =>
    account.charges
      .filter((charge) => charge.customer === customer)
      .slice(1)
      .map(({ status }) => status);
  return { ...workspace, customer, first, charges };
}

const drain = (fastForward = false) => drainQueue({ jobs: billingJobs, fastForward });

async function sweep() {
  await runJob("balance-sweep");
  await runTasks();
}

test("1,000 concurrent requests crossing the threshold charge the card once", async () => {
  const workspace = await armed();
  const [server, worker] = await Promise.all([startServer(), startServer({ role: "worker" })]);
  onTestFinished(async () => void (await Promise.all([server.stop(), worker.stop()])));
  const api = apiClient(() => server.url);
  const replies = await Promise.all(Array.from({ length: 1000 }, () => api.verify(workspace.adminKey)));
  await expect.poll(() => balanceOf(workspace)).toBeGreaterThan(9000);
  await sweep();
  await deliver();

  expect(countOutcomes(replies)).toEqual({ ok: 1000 });
  expect(workspace.charges()).toEqual(["succeeded"]);
  expect(await balanceOf(workspace)).toBe(19_000);
  expect((await listInvoices(workspace.owner)).data).toContainEqual(
    expect.objectContaining({
      status: "paid",
      total: 1000,
      description: "Automatic top-up: 10,000 Hypedata credits",
    }),
  );
}, 180_000);

test("the crossing alone starts it, it is recorded before Stripe is called, and racing workers charge once", async () => {
  const workspace = await armed();
  await spend(workspace, 500);
  await runTasks();
  expect(workspace.charges()).toEqual([]);

  await spend(workspace, 1);
  stripe.faults.set("*", "server_error");
  await drain();
  expect(await db().payment.count({ where: { workspaceId: workspace.id, status: "open" } })).toBe(1);
  stripe.faults.clear();
  await Promise.all([1, 2, 3, 4].map(() => chargeAutoTopUp(workspace.id)));
  await drain(true);
  expect(workspace.charges()).toEqual(["succeeded"]);
  expect(await balanceOf(workspace)).toBe(19_499);
});

test.each(["POST /v1/invoices", "POST /v1/invoiceitems", "POST /v1/invoices/:id/finalize", PAY])(
  "a reply to %s that is lost after Stripe acted charges and credits once",
  async (call) => {
    const workspace = await armed();
    stripe.faults.set(call, "lose_reply");
    await spend(workspace, 1000);
    expect((await drain()).find(({ error }) => error)).toMatchObject({ name: "auto-top-up" });
    expect(workspace.charges()).toEqual(call === PAY ? ["succeeded"] : []);
    stripe.faults.clear();
    await drain(true);
    expect(workspace.charges()).toEqual(["succeeded"]);
    expect(await balanceOf(workspace)).toBe(19_000);
    expect(account.invoices.filter(({ customer }) => customer === workspace.customer)).toHaveLength(2);
  },
);

test.each([
  ["had charged", PAY, "lose_reply"],
  ["had left an invoice open", PAY, "server_error"],
  ["had left a draft", "POST /v1/invoiceitems", "server_error"],
] as const)(
  "an attempt that %s before Stripe forgot its keys ends in one charge",
  async (_state, call, fault) => {
    const workspace = await armed();
    stripe.faults.set(call, fault);
    await spend(workspace, 1000);
    await drain();
    stripe.faults.clear();
    clock.set(Date.now() + 25 * HOUR);
    await sweep();
    expect(workspace.charges()).toEqual(["succeeded"]);
    expect(await balanceOf(workspace)).toBe(19_000);
    expect(account.invoices.filter(({ status }) => status === "open" || status === "draft")).toEqual([]);
  },
);

test.each([
  ["decline", "The card was declined."],
  ["authenticate", "The bank wants you to approve the payment."],
] as const)("a card that answers %s is tried once, and a new card resumes", async (answer, reason) => {
  const workspace = await armed();
  addDefaultCard(account, workspace.customer, answer);
  await deliver();
  await spend(workspace, 1000);
  await runTasks();
  await deliver();
  await spend(workspace, 1000);
  await sweep();
  expect(workspace.charges()).toEqual(["failed"]);
  expect(await balanceOf(workspace)).toBe(8000);
  expect(account.invoices.at(-1).status).toBe("void");
  expect(await alertsOf(workspace, "payment.failed")).toEqual(["Automatic top-up failed and is paused"]);
  expect((await readBalanceAttention(workspace.owner))[0].detail).toContain(reason);

  addDefaultCard(account, workspace.customer, "approve");
  await deliver();
  await runTasks();
  expect(workspace.charges()).toEqual(["failed", "succeeded"]);
  expect(await readBalanceAttention(workspace.owner)).toEqual([]);
});

test("a charge that Stripe rejects for any other reason is not repeated either", async () => {
  const workspace = await armed();
  stripe.faults.set(PAY, invalid("This payment method cannot be used again."));
  await spend(workspace, 1000);
  await runTasks();
  expect(account.invoices.at(-1).status).toBe("void");
  expect(await alertsOf(workspace, "payment.failed")).toEqual(["Automatic top-up failed and is paused"]);
});

test("a card removed without our hearing of it pauses the top-up", async () => {
  const workspace = await armed();
  removeCards(account, workspace.customer);
  await spend(workspace, 1000);
  await runTasks();
  expect((await readBalanceAttention(workspace.owner))[0].detail).toContain(
    "The payment method that it charged was removed.",
  );
});

test("a runaway key stops at the monthly cap, which says so once and lifts with the month", async () => {
  const nextMonth = new Date();
  await wait(Date.UTC(nextMonth.getUTCFullYear(), nextMonth.getUTCMonth() + 1, 2) - Date.now());
  const workspace = await armed({ monthly_cap: 25 });
  for (let round = 0; round < 3; round++) await spend(workspace, 10_000).then(sweep);
  await sweep();
  expect(workspace.charges()).toEqual(["succeeded", "succeeded"]);
  expect(await alertsOf(workspace, "payment.failed")).toEqual([
    "Automatic top-up reached its monthly cap of $25",
  ]);
  await wait(31 * DAY);
  await sweep();
  expect(await balanceOf(workspace)).toBe(10_000);
});

test("a low balance that a top-up mends is not announced", async () => {
  const workspace = await armed();
  await spend(workspace, 9990);
  await runTasks();
  expect(await balanceOf(workspace)).toBe(10_010);
  expect(await alertsOf(workspace, "balance.low")).toEqual([]);
});

test("a low balance is announced once its top-up is overdue", async () => {
  const workspace = await armed();
  stripe.faults.set("*", "server_error");
  await spend(workspace, 9990);
  await drain();
  clock.set(Date.now() + HOUR / 12);
  await runJob("balance-sweep");
  await drain();
  expect(await alertsOf(workspace, "balance.low")).toEqual(["Low balance: 10 credits left"]);
  stripe.faults.clear();
  await drain(true);
});

test("a refund does not charge the card that it went to", async () => {
  const workspace = await armed();
  refundCharge(account, workspace.first);
  await deliver();
  await sweep();
  expect(workspace.charges()).toEqual([]);
  await turnOnAutoTopUp(workspace.owner, RULE);
  await runTasks();
  expect(workspace.charges()).toEqual(["succeeded"]);
});

test("turning it off stops an attempt that has not charged yet", async () => {
  const workspace = await armed();
  stripe.faults.set(PAY, "server_error");
  await spend(workspace, 1000);
  await drain();
  await turnOffAutoTopUp(workspace.owner);
  stripe.faults.clear();
  await drain(true);
  expect(workspace.charges()).toEqual([]);
  expect(account.invoices.at(-1).status).toBe("void");
});

test("it needs a card, a threshold and a cap that allows one top-up", async () => {
  const { owner } = await makeWorkspace();
  await expect(turnOnAutoTopUp(owner, RULE)).rejects.toThrow("Save a card first");
  await expect(turnOnAutoTopUp(owner, { ...RULE, below: 0 })).rejects.toThrow("below: Use from 1 to");
  await expect(turnOnAutoTopUp(owner, { ...RULE, dollars: 50 })).rejects.toThrow(
    "monthly_cap: The cap must allow",
  );
});
