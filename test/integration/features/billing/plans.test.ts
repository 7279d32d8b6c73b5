import { describe, expect, test } from "vitest";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { cancelSubscription, resumeSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { readBilling } from "@/lib/features/billing/read-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { billingJobs } from "@/lib/edges/worker/by-feature/billing";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { closeDispute, disputeCharge, refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout } from "@/test/fakes/stripe/checkout";
import { addDefaultCard } from "@/test/fakes/stripe/customers";
import { payOnInvoicePage } from "@/test/fakes/stripe/hosted-pages";
import { cancelInPortal } from "@/test/fakes/stripe/subscriptions";
import {
  alertsOf,
  DAY,
  HOUR,
  makeEmptyWorkspace,
  makeFreeWorkspace,
  useBilling,
  walletOf,
} from "@/test/support/billing";
import { balanceOf, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";

const {
  stripe,
  account,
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

describe("periods", () => {
  test("plan credits are spent first and lapse at the renewal; bought ones stay", async () => {
    const workspace = await makeFreeWorkspace();
    await buy(workspace, 10);
    const subscription = await subscribeTo(workspace, "pro");
    await spend(workspace, 30_000);
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 80_000, planCredits: 70_000 });

    // Stripe charges a renewal an hour into the new period, and requests must go on meanwhile.
    await wait(untilEnd(subscription) + HOUR / 2);
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 80_000 });
    await wait(HOUR);
    expect(await walletOf(workspace)).toMatchObject({
      balance: 110_000,
      planCredits: 100_000,
      periodEndsAt: new Date(subscription.periodEnd * 1000),
    });
  });

  test("a failed renewal keeps the plan for seven days, alerts once, and paying late restores it", async () => {
    const workspace = await makeFreeWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    await spend(workspace, 60_000);
    addDefaultCard(account, subscription.customer, "decline");
    await wait(untilEnd(subscription) + 7 * DAY - HOUR);
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 40_000 });
    expect(await readBalanceAttention(workspace.owner)).toMatchObject([{ kind: "renewal_failed" }]);
    await expect(changePlan(workspace.owner, { plan: "scale" })).rejects.toThrow(
      "once this month's invoice is paid",
    );

    await wait(2 * HOUR);
    expect(await walletOf(workspace)).toMatchObject({ plan: "free", balance: 1000 });
    expect((await readBilling(workspace.owner)).subscription.open_invoice_url).toContain(
      subscription.latestInvoice,
    );
    payOnInvoicePage(account, subscription.latestInvoice);
    await deliver();
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
    expect(await readBalanceAttention(workspace.owner)).toEqual([]);
    expect(await alertsOf(workspace, "payment.failed")).toEqual(["The plan's renewal payment failed"]);
  });

  test("refunding a period costs only what was spent of it, before or after it lapses", async () => {
    for (const lapsed of [false, true]) {
      const workspace = await makeEmptyWorkspace();
      await buy(workspace, 10);
      const subscription = await subscribeTo(workspace, "pro");
      const charge = lastCharge();
      await spend(workspace, 3000);
      cancelInPortal(account, subscription);
      await wait(lapsed ? 40 * DAY : DAY);
      refundCharge(account, charge);
      await wait(40 * DAY);
      expect(await walletOf(workspace)).toMatchObject({ plan: "free", balance: 7000, planCredits: 0 });
    }
  });

  test("a won dispute returns plan credits as plan credits", async () => {
    const workspace = await makeEmptyWorkspace();
    await subscribeTo(workspace, "pro");
    await spend(workspace, 3000);
    const dispute = disputeCharge(account, lastCharge());
    await deliver();
    expect(await walletOf(workspace)).toMatchObject({ balance: -3000, planCredits: 0 });
    closeDispute(account, dispute, "won");
    await deliver();
    expect(await walletOf(workspace)).toMatchObject({ balance: 97_000, planCredits: 97_000 });
  });
});

describe("changing plan", () => {
  test("an upgrade pays for and gets half at half time; switching back and forth mints nothing", async () => {
    const workspace = await makeEmptyWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    await wait(untilEnd(subscription) / 2);
    expect((await readBilling(workspace.owner)).subscription.upgrades).toMatchObject([
      { plan: "scale", cents: 12_500 },
    ]);
    await changePlan(workspace.owner, { plan: "scale" });
    const upgraded = await walletOf(workspace);
    expect(upgraded.plan).toBe("scale");
    expect(upgraded.planCredits).toBeCloseTo(550_000, -2);

    for (const plan of ["pro", "scale", "pro", "scale", "pro"]) await changePlan(workspace.owner, { plan });
    await deliver();
    expect(await walletOf(workspace)).toEqual(upgraded);
    await wait(untilEnd(subscription) + 2 * HOUR);
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
    expect(paidBy(subscription)).toEqual([4900, 12_500, 4900]);
    const { data } = await listInvoices(workspace.owner);
    expect(data.map(({ description }) => description)).toEqual(["Pro plan", "Upgrade to Scale", "Pro plan"]);
  });

  test("an upgrade that the card does not pay by itself waits for its invoice", async () => {
    const workspace = await makeEmptyWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    addDefaultCard(account, subscription.customer, "authenticate");
    const { url } = await changePlan(workspace.owner, { plan: "scale" });
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
    payOnInvoicePage(account, url.split("/").at(-1));
    await deliver();
    expect((await walletOf(workspace)).plan).toBe("scale");
  });

  test("two Checkout pages cannot make two subscriptions", async () => {
    const { owner } = await makeEmptyWorkspace();
    await subscribe(owner, { plan: "pro" });
    await subscribe(owner, { plan: " Scale " });
    expect(account.checkouts.slice(-2).map(({ status }) => status)).toEqual(["expired", "open"]);
    completeCheckout(account, lastCheckout());
    await expect(subscribe(owner, { plan: "pro" })).rejects.toThrow("already has a subscription");
  });

  test("only plans that are for sale can be chosen, and not over the operator's", async () => {
    const { owner } = await makeWorkspace({ plan: "enterprise" });
    await expect(subscribe(owner, { plan: "enterprise" })).rejects.toThrow("Use one of: pro, scale.");
    await expect(subscribe(owner, { plan: "pro" })).rejects.toThrow("The operator set");
  });
});

describe("cancelling", () => {
  test.each([
    ["here", (workspace) => cancelSubscription(workspace.owner)],
    [
      "in the portal, which sets only cancel_at,",
      (_workspace, subscription) => cancelInPortal(account, subscription),
    ],
  ])(
    "a cancellation %s can be withdrawn, and otherwise ends the plan with its period",
    async (_where, cancel) => {
      const workspace = await makeFreeWorkspace();
      const subscription = await subscribeTo(workspace, "pro");
      const cancelAt = async () => (await readBilling(workspace.owner)).subscription.cancel_at;
      await cancel(workspace, subscription);
      await deliver();
      expect(await cancelAt()).toBe(new Date(subscription.periodEnd * 1000).toISOString());
      await resumeSubscription(workspace.owner);
      expect(await cancelAt()).toBeNull();

      await cancel(workspace, subscription);
      await wait(untilEnd(subscription) - HOUR);
      expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
      await wait(2 * HOUR);
      expect(await walletOf(workspace)).toMatchObject({ plan: "free", balance: 1000 });
      expect(paidBy(subscription)).toEqual([4900]);
      expect(await alertsOf(workspace, "plan.changed")).toEqual([
        "The plan is now Pro",
        "The plan is now Free",
      ]);
    },
  );

  test("cancelling after a failed renewal ends the plan now and withdraws the invoice", async () => {
    const workspace = await makeEmptyWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    addDefaultCard(account, subscription.customer, "decline");
    await wait(untilEnd(subscription) + DAY);
    await cancelSubscription(workspace.owner);
    expect(await walletOf(workspace)).toMatchObject({ plan: "free", balance: 0, periodEndsAt: null });
    expect((await listInvoices(workspace.owner)).data.map(({ status }) => status)).toEqual(["void", "paid"]);
  });

  test("deleting a workspace cancels its subscription and closes its Checkout pages, also after an outage", async () => {
    const workspace = await makeFreeWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    await buyCredits(workspace.owner, { dollars: 10 });
    stripe.faults.set("*", "server_error");
    await deleteWorkspace(workspace.owner, { confirm_name: "Example" });
    await drainQueue({ jobs: billingJobs });
    expect(subscription.status).toBe("active");
    stripe.faults.clear();
    await drainQueue({ jobs: billingJobs, fastForward: true });
    expect([subscription.status, lastCheckout().status]).toEqual(["canceled", "expired"]);
    expect(await balanceOf(workspace)).toBe(0);
  });
});
