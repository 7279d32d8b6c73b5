import fc from "fast-check";
import { expect, test } from "vitest";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { stripe } from "@/lib/features/billing/stripe/client";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { db } from "@/lib/base/db/client";
import { closeDispute, disputeCharge, failRefund, refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout, settleDebit } from "@/test/fakes/stripe/checkout";
import { addDefaultCard } from "@/test/fakes/stripe/customers";
import { payOnInvoicePage } from "@/test/fakes/stripe/hosted-pages";
import { passTime } from "@/test/fakes/stripe/pass-time";
import { itemIdOf } from "@/test/fakes/stripe/show-subscription";
import { cancelInPortal, endSubscription } from "@/test/fakes/stripe/subscriptions";
import { DAY, makeFreeWorkspace, useBilling, walletOf } from "@/test/support/billing";
import { runJob } from "@/test/support/jobs";

const { account, clock, waiting, deliver, catchUp, lastCheckout } = useBilling();
const SEED = Number(process.env.SEED ?? 5);
const RUNS = Number(process.env.RUNS ?? 5);

const pick = (items, choice) => items[choice % items.length];
const chargesOf = ({ customer }) =>
  account.charges.filter((one) => one.customer === customer && one.status === "succeeded");
const runningOf = ({ customer }) =>
  account.subscriptions.find((one) => one.customer === customer && !one.endedAt);
const against = (items, payer) => items.filter((one) => chargesOf(payer).some(({ id }) => id === one.charge));

function customerOf({ data: { object } }) {
  if (object.object === "customer") return object.id;
  return object.customer ?? account.charges.find(({ id }) => id === object.charge).customer;
}

async function switchPrice(subscription) {
  const price = account.prices.find(({ id }) => id !== subscription.price.id);
  await stripe().subscriptions.update(subscription.id, {
    items: [{ id: itemIdOf(subscription), price: price.id }],
    ...(price.amount > subscription.price.amount
      ? { proration_behavior: "always_invoice", payment_behavior: "pending_if_incomplete" }
      : { proration_behavior: "none" }),
  });
}

/** What can happen to a payer. `choice` picks the amount, or the payment it happens to. */
const STEPS = {
  async buy(payer, choice) {
    await buyCredits(payer.owner, { dollars: 10 + choice });
    completeCheckout(account, lastCheckout(), choice % 3 ? "card" : "debit");
  },
  settleDebit({ customer }, choice) {
    const checkout = account.checkouts.find(
      (one) => one.customer === customer && one.intent?.status === "processing",
    );
    if (checkout) settleDebit(account, checkout, choice % 4 ? "succeeded" : "failed");
  },
  async subscribeOrSwitch(payer, choice) {
    const running = runningOf(payer);
    if (running?.status === "active") await switchPrice(running);
    if (running) return;
    await subscribe(payer.owner, { plan: pick(["pro", "pro", "scale"], choice) });
    completeCheckout(account, lastCheckout());
  },
  // On hearing of a cancellation we void unpaid invoices, so paying one depends on when we hear. These two steps keep
  // clear of that, as it would give the copies different histories. The fairness test covers it.
  cancel(payer, choice) {
    const running = runningOf(payer);
    const isPaidUp = account.invoices.find(({ id }) => id === running?.latestInvoice)?.status === "paid";
    if (running)
      (isPaidUp ? pick([cancelInPortal, endSubscription], choice) : endSubscription)(account, running);
  },
  changeCard: ({ customer }, choice) =>
    addDefaultCard(account, customer, pick(["decline", "approve"], choice)),
  payLate(payer) {
    const open = account.invoices.find(
      (one) => one.subscription === runningOf(payer)?.id && one.status === "open",
    );
    if (open) payOnInvoicePage(account, open.id);
  },
  refund: (payer, choice) =>
    refundCharge(account, pick(chargesOf(payer), choice), choice % 2 ? 37 * choice : undefined),
  dispute: (payer, choice) => disputeCharge(account, pick(chargesOf(payer), choice)),
  resolve(payer, choice) {
    const dispute = against(account.disputes, payer).find(({ status }) => status === "needs_response");
    const refund = against(account.refunds, payer).at(-1);
    if (dispute) closeDispute(account, dispute, pick(["won", "won", "lost"], choice));
    else if (refund) failRefund(account, refund);
  },
};

const step = fc.record({
  name: fc.constantFrom(...Object.keys(STEPS), "subscribeOrSwitch"),
  choice: fc.nat(99),
  daysBefore: fc.constantFrom(0.1, 0.1, 2.1, 9.1, 33.1),
});
/** For each event in turn, after how many more steps each copy of it arrives. No copies is a lost event. */
const fates = fc.array(fc.array(fc.double({ min: 0, max: 8, noNaN: true }), { maxLength: 2 }), {
  minLength: 30,
  maxLength: 30,
});

async function makePayer() {
  const workspace = await makeFreeWorkspace();
  await STEPS.buy(workspace, 1);
  return { ...workspace, customer: lastCheckout().customer };
}

async function stateOf(payer) {
  const { plan, balance, planCredits } = await walletOf(payer);
  const { nextPlan, cancelAt, renewalFailed } = await db().billingAccount.findUnique({
    where: { workspaceId: payer.id },
  });
  const { data } = await listInvoices(payer.owner, { limit: 100 });
  const invoices = data
    .map(({ status, total, amount_returned }) => `${status} ${total} ${amount_returned}`)
    .sort();
  return { plan, balance, planCredits, nextPlan, cancelAt, renewalFailed, invoices };
}

/** What the top-ups are worth by Stripe's books alone. */
function boughtCredits(payer) {
  const topUps = account.checkouts.filter((one) => one.customer === payer.customer && one.paid && !one.price);
  return topUps.reduce((credits, { intent, amount }) => {
    const { id } = account.charges.find((charge) => charge.intent === intent.id);
    const returned = [...account.refunds, ...account.disputes]
      .filter(({ charge, status }) => charge === id && status !== "failed" && status !== "won")
      .reduce((sum, reversal) => sum + reversal.amount, 0);
    return credits + 10 * Math.max(0, amount - returned);
  }, 0);
}

test("any shuffling, repeating and dropping of a history's events, then the catch-up job, ends the same", async () => {
  // Time moves only when told to, so that the three copies of a history are prorated alike.
  clock.freeze();
  clock.set(Date.UTC(2031, 0, 20));
  const plansSeen = new Set();
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 8, maxLength: 12 }),
    fates,
    async (history, fate) => {
      const payers = [];
      let sent = 0;
      for (const role of ["in order", "in disorder", "never"]) {
        payers.push({ ...(await makePayer()), role });
      }
      const [orderly, disorderly] = payers;
      let late = [];
      for (const [now, { name, choice, daysBefore }] of history.entries()) {
        passTime(account, daysBefore * DAY);
        await runJob("plan-renewal");
        for (const payer of payers) await STEPS[name](payer, choice);
        const fresh = waiting.splice(0);
        await deliver(fresh.filter((event) => customerOf(event) === orderly.customer));
        for (const event of fresh.filter((one) => customerOf(one) === disorderly.customer)) {
          const copies = pick(fate, sent++);
          late.push(
            ...copies.map((delay, copy) => ({
              at: now + delay,
              event: { ...event, id: event.id + (choice % 2) * copy },
            })),
          );
        }
        late.sort((one, other) => one.at - other.at);
        for (const { event } of late.filter(({ at }) => at < now + 1)) await deliver([event]);
        late = late.filter(({ at }) => at >= now + 1);
      }
      const expected = await stateOf(orderly);
      await catchUp();
      for (const payer of payers) expect(await stateOf(payer), `events came ${payer.role}`).toEqual(expected);
      expect(expected.balance - expected.planCredits).toBe(boughtCredits(orderly));
      plansSeen.add(expected.plan);

      // Takes these three out of the next history's jobs.
      for (const payer of payers) if (runningOf(payer)) endSubscription(account, runningOf(payer));
      waiting.length = 0;
      account.events.length = 0;
      await db().billingAccount.updateMany({ data: { customerId: null } });
      await db().workspace.updateMany({ data: { deletedAt: new Date() } });
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  expect(plansSeen.size).toBeGreaterThan(1);
}, 600_000);
