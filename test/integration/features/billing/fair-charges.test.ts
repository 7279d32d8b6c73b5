import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { billingJobs } from "@/lib/edges/worker/by-feature/billing";
import { cancelSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { quotePlanChange } from "@/lib/features/billing/plans/quote-plan-change";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBilling } from "@/lib/features/billing/read-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { readLastReconciliation, reconcile } from "@/lib/features/ledger/reconcile";
import { refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout, offers, settleDebit } from "@/test/fakes/stripe/checkout";
import { addDefaultCard } from "@/test/fakes/stripe/customers";
import { payOnInvoicePage } from "@/test/fakes/stripe/hosted-pages";
import { draftInvoice, finalize } from "@/test/fakes/stripe/invoices";
import { passTime } from "@/test/fakes/stripe/pass-time";
import { cancelInPortal } from "@/test/fakes/stripe/subscriptions";
import {
  alertsOf,
  changePrices,
  DAY,
  HOUR,
  ledgerOf,
  makeEmptyWorkspace,
  useBilling,
  walletOf,
} from "@/test/support/billing";
import { balanceOf } from "@/test/support/fixtures";
import { drainQueue, runJob } from "@/test/support/jobs";

const {
  stripe,
  account,
  waiting,
  deliver,
  buy,
  subscribeTo,
  spend,
  wait,
  lastCheckout,
  lastCharge,
  untilEnd,
  paidBy,
} = useBilling();

const latestInvoice = (subscription) => account.invoices.find(({ id }) => id === subscription.latestInvoice);
const renew = (subscription) => wait(untilEnd(subscription) + 2 * HOUR);

async function subscriber(plan = "pro") {
  const workspace = await makeEmptyWorkspace();
  return { workspace, subscription: await subscribeTo(workspace, plan) };
}

test("an idle installation asks Stripe hourly, and every five minutes only while a payment is pending", async () => {
  const readsOf = async (job) => {
    stripe.calls.length = 0;
    await runJob(job);
    return stripe.calls;
  };
  expect(await readsOf("stripe-catch-up")).toEqual([]);
  const workspace = await makeEmptyWorkspace();
  await buy(workspace, 10);
  expect(await readsOf("stripe-catch-up-pending")).toEqual([]);
  expect(await readsOf("stripe-catch-up")).toEqual(["GET /v1/events"]);
  expect(billingJobs.find(({ name }) => name === "stripe-catch-up").schedule).toMatch(/^\d+ \* \* \* \*$/);

  await buyCredits(workspace.owner, { dollars: 10 });
  completeCheckout(account, lastCheckout());
  await runJob("stripe-catch-up-pending");
  await drainQueue({ jobs: billingJobs });
  expect(await balanceOf(workspace)).toBe(20_000);
});

describe("a debt", () => {
  async function inDebt(spent) {
    const { workspace, subscription } = await subscriber();
    await spend(workspace, spent);
    refundCharge(account, lastCharge());
    await wait(HOUR);
    return { workspace, subscription };
  }

  test.each([30_000, 100_000])(
    "of %i credits is repaid by one month, and later months are whole",
    async (spent) => {
      const { workspace, subscription } = await inDebt(spent);
      const balances = [await balanceOf(workspace)];
      for (let month = 0; month < 2; month++)
        balances.push(await renew(subscription).then(() => balanceOf(workspace)));
      expect(balances).toEqual([-spent, 100_000 - spent, 100_000]);
    },
  );

  /** A renewal as release 0.1.0 wrote it: all the stored plan credits lapse, and the next month's are stored whole. */
  async function renewAsReleased({ id: workspaceId }) {
    passTime(account, DAY);
    const { planCredits } = await db().wallet.findUnique({ where: { workspaceId } });
    const entries = [
      { kind: "lapse", credits: -planCredits },
      { kind: "plan", credits: 100_000n },
    ];
    await db().ledgerEntry.createMany({
      data: entries
        .filter(({ credits }) => credits)
        .map((entry) => ({ id: newId("led"), workspaceId, description: "Pro", ...entry })),
    });
    await db().wallet.update({
      where: { workspaceId },
      data: { planCredits: 100_000, balance: { increment: 100_000n - planCredits } },
    });
    await db().billingAccount.update({ where: { workspaceId }, data: { debtsReviewed: false } });
  }

  test.each([
    [30_000, 1, 70_000, []],
    [30_000, 4, 100_000, ["correction 30000"]],
    [100_000, 3, 100_000, ["correction 100000"]],
  ])(
    "of %i that the last release carried through %i renewals is made whole once",
    async (spent, renewals, balance, corrections) => {
      const { workspace, subscription } = await inDebt(spent);
      for (let month = 0; month < renewals; month++) await renewAsReleased(workspace);
      expect(await balanceOf(workspace)).toBe(100_000 - spent);
      await Promise.all([runJob("plan-renewal"), runJob("plan-renewal")]);
      expect(await walletOf(workspace)).toMatchObject({ balance, planCredits: balance });
      await renew(subscription);
      expect(await balanceOf(workspace)).toBe(100_000);
      expect((await ledgerOf(workspace)).filter((entry) => entry.startsWith("correction"))).toEqual(
        corrections,
      );
    },
  );
});

describe("a subscription that ends unpaid", () => {
  async function pastDue(plan) {
    const { workspace, subscription } = await subscriber(plan);
    addDefaultCard(account, subscription.customer, "decline");
    await renew(subscription);
    return { workspace, subscription, invoice: latestInvoice(subscription) };
  }

  test.each(["open", "uncollectible"])(
    "has its %s invoice voided when Stripe gives up, also after an outage",
    async (status) => {
      const { subscription, invoice } = await pastDue("pro");
      invoice.status = status;
      stripe.faults.set("POST /v1/invoices/:id/void", "server_error");
      await wait(22 * DAY);
      expect([subscription.status, invoice.status]).toEqual(["canceled", status]);
      stripe.faults.clear();
      await drainQueue({ jobs: billingJobs, fastForward: 1 });
      expect(invoice.status).toBe("void");
    },
  );

  test("still buys its credits if it is paid first, tells the owners, and a refund takes them back", async () => {
    const { workspace, invoice } = await pastDue("scale");
    passTime(account, 45 * DAY);
    payOnInvoicePage(account, invoice.id);
    await wait(40 * DAY);
    expect(await walletOf(workspace)).toMatchObject({ plan: "free", balance: 1_000_000, planCredits: 0 });
    expect(await alertsOf(workspace, "payment.succeeded")).toEqual([
      "1,000,000 credits added for a late plan payment",
    ]);
    refundCharge(account, lastCharge(), 14_950);
    await deliver();
    expect(await balanceOf(workspace)).toBe(500_000);
  });

  test.each([
    ["here", "while the renewal is a draft"],
    ["in the portal", "while the renewal is a draft"],
    ["in the portal", "while past due"],
  ])("is cancelled at once %s %s, and nothing can be collected", async (where, when) => {
    const { workspace, subscription } = when.endsWith("draft") ? await subscriber() : await pastDue("pro");
    if (when.endsWith("draft")) await wait(untilEnd(subscription) + HOUR / 4);
    expect((await readBilling(workspace.owner)).subscription.renewal_unpaid).toBe(true);
    if (where === "here") await cancelSubscription(workspace.owner);
    else cancelInPortal(account, subscription);
    await deliver();
    expect([subscription.status, (await walletOf(workspace)).plan]).toEqual(["canceled", "free"]);
    await wait(DAY);
    expect(paidBy(subscription)).toEqual([4900]);
    expect(latestInvoice(subscription).status).toBe(when.endsWith("draft") ? "draft" : "void");
  });

  test("is not cut short when its end was set for a later month", async () => {
    const { workspace, subscription } = await subscriber();
    Object.assign(subscription, { canceledAt: account.now });
    await wait(untilEnd(subscription) + HOUR / 4);
    Object.assign(subscription, { cancelAt: subscription.periodEnd });
    account.emit("customer.updated", { id: subscription.customer });
    await deliver();
    await wait(HOUR);
    expect([paidBy(subscription), (await walletOf(workspace)).plan]).toEqual([[4900, 4900], "pro"]);
  });

  test("plans offer no bank debit, and one that fails on an older Checkout page ends its subscription", async () => {
    const workspace = await makeEmptyWorkspace();
    await subscribe(workspace.owner, { plan: "pro" });
    expect(["card", "link", "debit"].map((method) => offers(lastCheckout(), method))).toEqual([
      true,
      true,
      false,
    ]);
    lastCheckout().allowedMethods = undefined;
    completeCheckout(account, lastCheckout(), "debit");
    await wait(4 * DAY);
    settleDebit(account, lastCheckout(), "failed");
    await deliver();
    expect(account.subscriptions.at(-1).status).toBe("canceled");
    expect(await alertsOf(workspace, "payment.failed")).toEqual(["A payment of $49 failed"]);
    await subscribeTo(workspace, "pro");
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
  });
});

describe("after the operator raises prices", () => {
  test("an upgrade charges what Stripe's preview quoted, and an outdated quote charges nothing", async () => {
    const { workspace, subscription } = await subscriber();
    await wait(untilEnd(subscription) / 2);
    const early = await quotePlanChange(workspace.owner, { plan: "scale" });
    await changePrices({ pro: 9900, scale: 39_900 });
    await expect(changePlan(workspace.owner, { plan: "scale", quote: early })).rejects.toThrow("out of date");
    const quote = await quotePlanChange(workspace.owner, { plan: "scale" });
    expect(quote).toMatchObject({ due_now_cents: 17_500, monthly_cents: 39_900 });
    const stale = { ...quote, at: quote.at - 3600 };
    await expect(changePlan(workspace.owner, { plan: "scale", quote: stale })).rejects.toThrow("out of date");
    await wait(HOUR / 3);
    await changePlan(workspace.owner, { plan: "scale", quote });
    expect(paidBy(subscription)).toEqual([4900, 17_500]);
    expect(await balanceOf(workspace)).toBe(100_000 + quote.credits_now);
  });

  test.each([false, true])(
    "undoing a downgrade restores the subscriber's own price (archived: %s)",
    async (archived) => {
      const { workspace, subscription } = await subscriber("scale");
      const { price } = subscription;
      await changePlan(workspace.owner, { plan: "pro" });
      await changePrices({ scale: 39_900 });
      price.active = !archived;
      expect((await readBilling(workspace.owner)).subscription.own_cents).toBe(29_900);
      await changePlan(workspace.owner, { plan: "scale" });
      await renew(subscription);
      expect(paidBy(subscription)).toEqual([29_900, 29_900]);
    },
  );
});

describe("reconcile reports a payment that bought nothing", () => {
  const reported = async () =>
    (await reconcile()).differences.map(({ payment, stored }) => [payment, stored]);

  test("a month that was over before we heard of it, until a job credits it", async () => {
    const { workspace, subscription } = await subscriber();
    passTime(account, untilEnd(subscription) + 2 * HOUR);
    const missed = subscription.latestInvoice;
    passTime(account, untilEnd(subscription) + 2 * HOUR);
    await deliver(waiting.splice(0).filter(({ type }) => type === "invoice.paid"));
    // As in rows that the last release wrote, where only the ledger shows what was delivered.
    await db().payment.updateMany({ where: { workspaceId: workspace.id }, data: { deliveredAt: null } });
    expect(await reported()).toEqual([[missed, 4900]]);
    expect(await readLastReconciliation()).toMatchObject({
      found: 1,
      differences: [{ workspace_id: workspace.id }],
    });
    await Promise.all([runJob("missed-payments"), runJob("missed-payments")]);
    expect(await walletOf(workspace)).toMatchObject({ balance: 200_000, planCredits: 100_000 });
  });

  test("an invoice made by hand, until it is refunded or credits are granted", async () => {
    const workspace = await makeEmptyWorkspace();
    const { customer } = await buy(workspace, 10);
    const byHand = (amount) =>
      finalize(account, draftInvoice(account, { customer, lines: [{ amount, description: "Contract" }] }));
    const [kept, refunded] = [byHand(50_000), byHand(7000)];
    for (const { id } of [kept, refunded]) payOnInvoicePage(account, id);
    refundCharge(account, lastCharge());
    await wait(HOUR);
    expect(await reported()).toEqual([[kept.id, 50_000]]);
    await grantCredits(workspace.system, { credits: 500_000, reason: "Contract" });
    expect(await reported()).toEqual([]);
  });
});
