import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";
import { POST } from "@/app/api/stripe/webhook/route";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { setUpStripe } from "@/lib/features/billing/stripe/set-up-stripe";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { billingJobs } from "@/lib/edges/worker/by-feature/billing";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { readWallet } from "@/lib/features/ledger/wallet";
import { openQueuedMail } from "@/lib/features/notifications/queue-mail";
import { provisionWorkspace } from "@/lib/features/workspaces/provision-workspace";
import type { Event } from "@/test/fakes/stripe/account";
import { completeCheckout } from "@/test/fakes/stripe/checkout";
import { passTime } from "@/test/fakes/stripe/pass-time";
import { FakeStripe } from "@/test/fakes/stripe/start-stripe";
import { signEvent } from "@/test/fakes/stripe/webhooks";
import { useApi } from "./api";
import { settableClock } from "./clock";
import { makeWorkspace, uniqueEmail } from "./fixtures";
import { drainQueue, runJob } from "./jobs";

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** On the free plan with its monthly credits, as after signing up. */
export async function makeFreeWorkspace() {
  const email = uniqueEmail();
  const { workspace_id: id, admin_key: adminKey } = await provisionWorkspace({
    name: "Example",
    owner: email,
  });
  const { id: userId } = await db().user.findUniqueOrThrow({ where: { email } });
  return {
    id,
    adminKey,
    owner: { kind: "user", workspaceId: id, userId, email, role: "owner", ip: null } as const,
  };
}

/** On the free plan with no credits, and none to come. */
export function makeEmptyWorkspace() {
  return makeWorkspace({ plan: "free", credits: 0 });
}

export function walletOf(workspace) {
  return readWallet(db(), workspace.id);
}

export async function alertsOf(workspace, type: string) {
  const where = { workspaceId: workspace.id, type };
  return (await db().notification.findMany({ where, orderBy: { createdAt: "asc" } })).map(
    ({ title }) => title,
  );
}

export async function ledgerOf(workspace) {
  const entries = await db().ledgerEntry.findMany({ where: { workspaceId: workspace.id } });
  return entries.map(({ kind, credits }) => `${kind} ${credits}`).sort();
}

/** The operator changes monthly prices, in cents, and runs setup. They change back when the test ends. */
export async function changePrices(cents: Record<string, number>) {
  const folder = mkdtempSync(join(tmpdir(), "plans-"));
  const plans = Object.fromEntries(
    Object.entries(cents).map(([plan, price]) => [plan, { monthly_cents: price }]),
  );
  writeFileSync(join(folder, "plans.json"), JSON.stringify({ plans }));
  applySettings({ PLANS_FILE: join(folder, "plans.json") });
  await setUpStripe();
  onTestFinished(async () => {
    applySettings({ PLANS_FILE: undefined });
    rmSync(folder, { recursive: true });
    await setUpStripe();
  });
}

/** What was queued for an address, oldest first. */
export async function mailsTo(recipient: string) {
  const deliveries = await db().delivery.findMany({
    where: { recipient, sealedMail: { not: null } },
    orderBy: { createdAt: "asc" },
  });
  return deliveries.map(({ sealedMail }) => openQueuedMail(sealedMail));
}

export function postWebhook(body: string, signature?: string) {
  const headers = signature ? { "stripe-signature": signature } : {};
  return POST(new Request("http://127.0.0.1/api/stripe/webhook", { method: "POST", body, headers }));
}

/** Runs the queue, and fails if a task does. Mail is left undelivered: alerts are read from the inbox. */
export async function runTasks() {
  expect((await drainQueue({ jobs: billingJobs })).filter(({ error }) => error)).toEqual([]);
}

/** A fake Stripe that is set up and shares this process's clock, and the API. Events wait until a test delivers them. */
export function useBilling() {
  const api = useApi();
  const clock = settableClock();
  const stripe = new FakeStripe(clock);
  const { account } = stripe;
  const waiting: Event[] = [];
  account.onEvent = (event) => waiting.push(event);

  beforeAll(async () => {
    await stripe.listen();
    applySettings(stripe.env);
    await setUpStripe();
  });
  afterEach(async () => {
    stripe.faults.clear();
    applySettings({ ...stripe.env, STRIPE_TAX: undefined });
    waiting.length = 0;
    for (const subscription of account.subscriptions) subscription.endedAt ??= account.now;
    expect((await reconcile()).differences).toEqual([]);
  });
  afterAll(() => stripe.close());

  /** All at once, as Stripe sends them. */
  async function deliver(events = waiting.splice(0)) {
    const signed = events.map((event) => signEvent(event, account.webhookSecret));
    const replies = await Promise.all(signed.map(({ body, signature }) => postWebhook(body, signature)));
    expect(replies.filter(({ status }) => status !== 200)).toEqual([]);
  }

  const lastCheckout = () => account.checkouts.at(-1);
  const lastCharge = () => account.charges.at(-1);

  return {
    api,
    clock,
    stripe,
    account,
    waiting,
    deliver,
    lastCheckout,
    lastCharge,
    untilEnd: (subscription) => subscription.periodEnd * 1000 - Date.now(),
    /** The amounts that a customer has paid, oldest first. */
    paidBy: ({ customer }) =>
      account.charges
        .filter((charge) => charge.customer === customer && charge.status === "succeeded")
        .map(({ amount }) => amount),
    async buy(workspace, dollars: number) {
      await buyCredits(workspace.owner, { dollars });
      completeCheckout(account, lastCheckout());
      await deliver();
      return lastCharge();
    },
    async subscribeTo(workspace, plan: string) {
      await subscribe(workspace.owner, { plan });
      completeCheckout(account, lastCheckout());
      await deliver();
      return account.subscriptions.at(-1);
    },
    async spend(workspace, cost: number) {
      expect((await api.verify(workspace.adminKey, { cost })).status).toBe(200);
    },
    /** Time passes for both sides, events arrive and the renewal job runs. */
    async wait(milliseconds: number) {
      passTime(account, milliseconds);
      await deliver();
      await runJob("plan-renewal");
    },
    async catchUp() {
      await runJob("stripe-catch-up");
      await runTasks();
    },
  };
}
