import { describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { setFinanceEmail } from "@/lib/features/billing/finance/set-finance-email";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { readRevenue } from "@/lib/features/billing/operator/read-revenue";
import { setPlan } from "@/lib/features/billing/operator/set-plan";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBilling } from "@/lib/features/billing/read-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { turnOnAutoTopUp } from "@/lib/features/billing/top-ups/set-auto-top-up";
import { refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout, enterCode, enterCompany, GERMAN_COMPANY } from "@/test/fakes/stripe/checkout";
import { addDefaultCard, makeDefault, saveCard, saveCompany } from "@/test/fakes/stripe/customers";
import { settleInvoiceDebit } from "@/test/fakes/stripe/invoices";
import {
  alertsOf,
  DAY,
  HOUR,
  mailsTo,
  makeEmptyWorkspace,
  runTasks,
  useBilling,
  walletOf,
} from "@/test/support/billing";
import { balanceOf, uniqueEmail } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";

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

/** Due at once for a balance of 10,000, and not again. */
const RULE = { below: 10_001, dollars: 10, monthly_cap: 30 };

async function checkOut({ code = undefined, company = false, method = "card" }) {
  if (code) enterCode(lastCheckout(), code);
  if (company) enterCompany(lastCheckout());
  completeCheckout(account, lastCheckout(), method);
  await deliver();
  return lastCheckout();
}

describe("tax and promotion codes", () => {
  test("credits follow the list price, the invoice shows the rest, and a refund takes its share", async () => {
    applySettings({ STRIPE_TAX: "true" });
    const workspace = await makeEmptyWorkspace();
    const since = new Date(Date.now() - 1000);
    await buyCredits(workspace.owner, { dollars: 100 });
    await checkOut({ code: "LAUNCH20", company: true });
    expect(await readBilling(workspace.owner)).toMatchObject({
      balance: 100_000,
      company: {
        name: "Beispiel GmbH",
        address: ["Musterstraße 1", "10115 Berlin", "DE"],
        tax_ids: "DE123456789",
      },
    });
    expect((await listInvoices(workspace.owner)).data).toMatchObject([
      { discount: 2000, tax: 1520, total: 9520 },
    ]);
    refundCharge(account, lastCharge(), 9520 / 4);
    await deliver();
    expect(await balanceOf(workspace)).toBe(75_000);
    expect(await readRevenue(since)).toMatchObject({
      paid_cents: 9520,
      returned_cents: 2380,
      net_cents: 6000,
    });

    await turnOnAutoTopUp(workspace.owner, { ...RULE, below: 80_000 }).then(runTasks);
    expect([lastCharge().amount, await balanceOf(workspace)]).toEqual([1190, 85_000]);
  });

  test("a top-up, a plan, its upgrade and its renewal that are discounted to zero all deliver", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    await checkOut({ code: "ONTHEHOUSE" });
    await subscribe(workspace.owner, { plan: "pro" });
    await checkOut({ code: "ONTHEHOUSE" });
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 110_000 });
    await changePlan(workspace.owner, { plan: "scale" });
    expect((await walletOf(workspace)).planCredits).toBeCloseTo(1_000_000, -3);
    await wait(32 * DAY);
    expect(await walletOf(workspace)).toMatchObject({ plan: "scale", balance: 1_010_000 });
    expect(paidBy(lastCheckout())).toEqual([]);
  });

  test("turning tax on reaches a subscription that began without it", async () => {
    const workspace = await makeEmptyWorkspace();
    await subscribe(workspace.owner, { plan: "pro" });
    await checkOut({ company: true });
    applySettings({ STRIPE_TAX: "true" });
    await runJob("stripe-catch-up").then(runTasks);
    await wait(32 * DAY);
    expect([paidBy(lastCheckout()), await balanceOf(workspace)]).toEqual([[4900, 5831], 100_000]);
  });

  test("an automatic top-up waits for the address that tax needs", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    lastCheckout().keepsDetails = false;
    const { customer } = await checkOut({});
    applySettings({ STRIPE_TAX: "true" });
    await turnOnAutoTopUp(workspace.owner, RULE).then(runTasks);
    expect(await readBalanceAttention(workspace.owner)).toMatchObject([
      { detail: expect.stringContaining("billing address") },
    ]);
    saveCompany(account, customer, GERMAN_COMPANY);
    await deliver().then(runTasks);
    expect(paidBy({ customer })).toEqual([1000, 1190]);
  });
});

describe("payment methods", () => {
  test("Link is saved, and pays for automatic top-ups", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    await checkOut({ method: "link" });
    await turnOnAutoTopUp(workspace.owner, RULE).then(runTasks);
    expect(await readBilling(workspace.owner)).toMatchObject({
      card: "Link (buyer@example.com)",
      balance: 20_000,
    });
  });

  test.each([
    ["succeeded", 20_000, "on"],
    ["failed", 10_000, "paused"],
  ])(
    "an automatic top-up by a bank debit is made once, and days later has %s",
    async (outcome, balance, state) => {
      const workspace = await makeEmptyWorkspace();
      const { customer } = await buy(workspace, 10);
      makeDefault(account, saveCard(account, customer, "approve", "us_bank_account"));
      await deliver();
      await turnOnAutoTopUp(workspace.owner, RULE).then(runTasks);
      await wait(4 * DAY);
      await runJob("balance-sweep").then(runTasks);
      const [, debit, ...others] = account.invoices.filter((invoice) => invoice.customer === customer);
      expect([debit.status, others]).toEqual(["open", []]);
      settleInvoiceDebit(account, debit, outcome);
      await deliver().then(runTasks);
      expect(await readBilling(workspace.owner)).toMatchObject({
        balance,
        auto_top_up: { state },
        payments: [],
      });
    },
  );

  test("a new default card is passed on to the subscription, and until then the page shows the old one", async () => {
    const workspace = await makeEmptyWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    const shown = async () => (await readBilling(workspace.owner)).subscription.card;
    account.cards.at(-1).answer = "decline";
    stripe.faults.set("POST /v1/subscriptions/:id", "server_error");
    makeDefault(account, saveCard(account, subscription.customer, "approve"));
    await deliver();
    expect(await shown()).toBe("Visa ending in 4242");
    stripe.faults.clear();
    await wait(untilEnd(subscription) + HOUR / 2);
    await wait(HOUR);
    expect([await shown(), paidBy(subscription)]).toEqual(["Visa ending in 4243", [4900, 4900]]);
  });

  test("an upgrade of a subscription that a bank account pays for says what to do", async () => {
    const workspace = await makeEmptyWorkspace();
    const subscription = await subscribeTo(workspace, "pro");
    subscription.card = saveCard(account, subscription.customer, "approve", "us_bank_account").id;
    await expect(changePlan(workspace.owner, { plan: "scale" })).rejects.toThrow("by card or Link");
  });

  test("paying once with another card never makes it the automatic top-up card", async () => {
    const workspace = await makeEmptyWorkspace();
    const { customer } = await buy(workspace, 10);
    const agreed = account.cards.at(-1);
    await turnOnAutoTopUp(workspace.owner, { ...RULE, below: 100 });
    await buy(workspace, 10);
    await subscribeTo(workspace, "pro");
    expect(await readBilling(workspace.owner)).toMatchObject({
      card: "Visa ending in 4242",
      subscription: { card: "Visa ending in 4244" },
    });

    agreed.customer = null;
    await buy(workspace, 10);
    await spend(workspace, 130_000).then(runTasks);
    expect(paidBy({ customer })).toEqual([1000, 1000, 4900, 1000]);
    expect(await alertsOf(workspace, "payment.failed")).toEqual(["Automatic top-up failed and is paused"]);
  });
});

test("a finance address gets invoices, alerts and statements, once each, until it is removed", async () => {
  const workspace = await makeEmptyWorkspace();
  const email = uniqueEmail("finance");
  await expect(setFinanceEmail(workspace.owner, { email: `${email}, ${email}` })).rejects.toThrow(
    "Enter an email address",
  );
  await setFinanceEmail(workspace.owner, { email: ` Accounts <${email.toUpperCase()}> ` });
  const subscription = await subscribeTo(workspace, "pro");
  addDefaultCard(account, subscription.customer, "decline");
  await wait(untilEnd(subscription) + 2 * HOUR);
  for (let run = 0; run < 2; run++) await runJob("close-statements");
  await setFinanceEmail(workspace.owner, { email: null });
  await buy(workspace, 10);
  const mails = await mailsTo(email);
  expect(mails.map(({ heading }) => heading)).toEqual([
    "You will receive billing mail",
    expect.stringMatching(/^Invoice HD-\d+ is paid$/),
    "The plan is now Pro",
    "The plan's renewal payment failed",
    expect.stringMatching(/^Statement for /),
  ]);
  expect(await (await fetch(mails[1].button.url)).text()).toContain("Total $49.00");
  await expect(setPlan(workspace.system, { plan: "enterprise" })).rejects.toThrow("through Stripe");
});
