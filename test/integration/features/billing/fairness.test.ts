import fc from "fast-check";
import { expect, test } from "vitest";
import { pricing } from "@/lib/base/config/pricing";
import { applySettings } from "@/lib/base/config/define-settings";
import { cancelSubscription, resumeSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { quotePlanChange } from "@/lib/features/billing/plans/quote-plan-change";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { listStatements } from "@/lib/features/billing/statements/read-statement";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { totalOf } from "@/test/fakes/stripe/amounts";
import { closeDispute, disputeCharge, failRefund, refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout, enterCode, enterCompany } from "@/test/fakes/stripe/checkout";
import { addDefaultCard } from "@/test/fakes/stripe/customers";
import { payOnInvoicePage } from "@/test/fakes/stripe/hosted-pages";
import { passTime } from "@/test/fakes/stripe/pass-time";
import { cancelInPortal, endSubscription } from "@/test/fakes/stripe/subscriptions";
import { changePrices, DAY, HOUR, makeEmptyWorkspace, useBilling, walletOf } from "@/test/support/billing";
import { runJob } from "@/test/support/jobs";
import { FairBooks } from "./fair-model";

const { account, clock, waiting, deliver, spend, lastCheckout } = useBilling();
const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 2);
const MINUTE = HOUR / 60;

const pick = (items, choice) => items[choice % items.length];
const ofCustomer = (items, { customer }) => items.filter((one) => one.customer === customer);
const runningOf = (payer) => ofCustomer(account.subscriptions, payer).find(({ endedAt }) => !endedAt);
const chargesOf = (payer) =>
  ofCustomer(account.charges, payer)
    .filter(({ status }) => status === "succeeded")
    .reverse();
const against = (items, payer) => items.filter((one) => chargesOf(payer).some(({ id }) => id === one.charge));
const isEnding = (subscription) => subscription.cancelAt || subscription.cancelAtPeriodEnd;

function checkOut(choice) {
  if (choice % 2) enterCompany(lastCheckout());
  const code = pick([null, null, null, "LAUNCH20", "FRIEND25", null, "ONTHEHOUSE"], choice);
  if (code) enterCode(lastCheckout(), code);
  completeCheckout(account, lastCheckout());
}

/** Lets the product hear of what happened, and holds it to the model. */
async function check(payer) {
  // Any event makes the product read the customer afresh, and these make it read their whole history.
  const events = waiting.splice(0);
  const telling =
    events.findLast(({ type }) => /refund|dispute|deleted/.test(type)) ??
    events.findLast(({ type }) => type !== "charge.succeeded");
  if (telling) await deliver([telling]);
  await runJob("plan-renewal");

  for (const invoice of payer.books.readStripe().filter(({ subscription }) => subscription)) {
    expect(payer.cancelled, "nothing is charged after a cancellation").not.toContain(invoice.subscription);
    const { amount, plan } = invoice.lines.at(-1);
    if (plan.prorated) payer.shownMonthly = payer.quote.monthly_cents;
    const [charged, shown] = plan.prorated
      ? [totalOf(invoice), payer.quote.due_now_cents]
      : [amount, payer.shownMonthly];
    expect(charged, "the price charged is the price shown").toBe(shown);
    payer.paidFor = {
      plan: plan.price.product.replace("hypedata_", ""),
      cents: plan.price.amount,
      end: plan.end,
    };
  }
  const { balance, planCredits } = payer.books;
  expect(await walletOf(payer), "the balance is what is owed").toMatchObject({ balance, planCredits });
}

/** Stops wherever Stripe or the product acts by itself: at a renewal, its charge, the end of grace and of retries. */
async function waitUntil(payer, time) {
  while (Date.now() < time) {
    const { periodStart = 0, periodEnd = 0 } = runningOf(payer) ?? {};
    const moments = [
      periodEnd * 1000,
      ...[HOUR, 7 * DAY, 21 * DAY].map((after) => periodStart * 1000 + after),
    ];
    passTime(
      account,
      Math.min(time, ...moments.map((at) => at + MINUTE).filter((at) => at > Date.now())) - Date.now(),
    );
    await check(payer);
  }
}

const STEPS = {
  async buy(payer, choice) {
    await buyCredits(payer.owner, { dollars: 10 + choice });
    checkOut(choice);
  },
  async spend(payer, choice) {
    const cost = Math.floor(Math.min(payer.books.balance, 1_000_000) * pick([0.3, 0.7, 1], choice));
    if (cost <= 0) return;
    await spend(payer, cost);
    payer.books.spend(cost);
  },
  async subscribeOrChange(payer, choice) {
    const running = runningOf(payer);
    if (!running) {
      const plan = pick(["pro", "pro", "scale"], choice);
      payer.shownMonthly = pricing().plans[plan].monthly_cents;
      await subscribe(payer.owner, { plan });
      return checkOut(choice);
    }
    if (isEnding(running)) {
      await resumeSubscription(payer.owner);
      return void payer.cancelled.pop();
    }
    if (payer.paidFor.end !== running.periodEnd) return;
    const plan = running.price.product === "hypedata_pro" ? "scale" : "pro";
    const quote = await quotePlanChange(payer.owner, { plan });
    if (plan === payer.paidFor.plan)
      expect(quote.monthly_cents, "going back keeps one's own price").toBe(payer.paidFor.cents);
    // The owner takes a while to read the dialog.
    passTime(account, 10 * MINUTE);
    await changePlan(payer.owner, { plan, quote });
    if (plan === "scale" && payer.paidFor.plan === "pro") payer.quote = quote;
    else payer.shownMonthly = quote.monthly_cents;
  },
  async cancel(payer, choice) {
    const running = runningOf(payer);
    if (!running || isEnding(running)) return;
    if (choice % 3 === 0) await waitUntil(payer, running.periodEnd * 1000 + 10 * MINUTE);
    if (running.endedAt) return;
    if (choice % 2) await cancelSubscription(payer.owner);
    else cancelInPortal(account, running);
    payer.cancelled.push(running.id);
  },
  async failRenewal(payer, choice) {
    const running = runningOf(payer);
    if (!running) return;
    addDefaultCard(account, payer.customer, "decline");
    await waitUntil(payer, running.periodEnd * 1000 + pick([2 * HOUR, 3 * DAY, 9 * DAY], choice));
    if (choice % 4) STEPS.payLate(payer, choice);
  },
  payLate(payer, choice) {
    const open = ofCustomer(account.invoices, payer).find(({ status }) => status === "open");
    // Stripe gives up, and the owner pays before we have heard of that.
    if (open && runningOf(payer) && choice % 2) endSubscription(account, runningOf(payer));
    passTime(account, MINUTE);
    if (open) payOnInvoicePage(account, open.id);
    addDefaultCard(account, payer.customer, "approve");
  },
  reverse(payer, choice) {
    const charge = pick(chargesOf(payer).slice(0, 3), choice);
    if (choice % 4 === 0) disputeCharge(account, charge);
    else refundCharge(account, charge, choice % 4 === 1 ? 37 * choice : undefined);
  },
  undoReversal(payer, choice) {
    const dispute = against(account.disputes, payer).find(({ status }) => status === "needs_response");
    const refund = against(account.refunds, payer).at(-1);
    if (dispute) closeDispute(account, dispute, pick(["won", "won", "lost"], choice));
    else if (refund) failRefund(account, refund);
  },
  changePrices: (_payer, choice) =>
    changePrices({ pro: 3900 + 100 * (choice % 30), scale: 24_900 + 200 * choice }),
};

const step = fc.record({
  name: fc.constantFrom(
    ...Object.keys(STEPS),
    "spend",
    "spend",
    "subscribeOrChange",
    "subscribeOrChange",
    "reverse",
    "payLate",
  ),
  choice: fc.nat(99),
  days: fc.constantFrom(0.1, 1.1, 4.1, 9.1, 17.1),
});

test("over a year of paying, spending, failing, cancelling and refunds, a customer has exactly what they are owed", async () => {
  clock.freeze();
  clock.set(Date.UTC(2031, 0, 20));
  applySettings({ STRIPE_TAX: "true" });
  const seen = new Set();
  const property = fc.asyncProperty(
    fc.noBias(fc.array(step, { minLength: 45, maxLength: 45 })),
    async (steps) => {
      const yearEnd = Date.now() + 366 * DAY;
      const workspace = await makeEmptyWorkspace();
      await STEPS.buy(workspace, 0);
      const { customer } = lastCheckout();
      const payer = { ...workspace, customer, books: new FairBooks(account, customer), cancelled: [] };
      await check(payer);
      for (const { name, choice, days } of [{ name: "subscribeOrChange", choice: 0, days: 1 }, ...steps]) {
        await STEPS[name](payer, choice);
        await check(payer);
        await waitUntil(payer, Date.now() + days * DAY);
      }
      await waitUntil(payer, yearEnd);

      expect((await reconcile()).differences).toEqual([]);
      const statements = await listStatements(payer.owner);
      expect(statements.map((month) => month.closing_balance)).toEqual([
        payer.books.balance,
        ...statements.slice(0, -1).map((month) => month.opening_balance),
      ]);
      for (const one of payer.books.seen) seen.add(one);
      if (runningOf(payer)) await cancelSubscription(payer.owner);
      await waitUntil(payer, Date.now() + 32 * DAY);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  expect([...seen].sort()).toEqual(["debt repaid from a plan", "paid after the end", "upgrade"]);
}, 900_000);
