import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { renderToStaticMarkup } from "react-dom/server";
import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { TestModeNotice } from "@/app/(dashboard)/billing/_components/notices";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBilling } from "@/lib/features/billing/read-billing";
import { checkStripe } from "@/lib/features/billing/stripe/check-stripe";
import { stripe } from "@/lib/features/billing/stripe/client";
import { readStripeProblem } from "@/lib/features/billing/stripe/read-stripe-problem";
import { setUpStripe } from "@/lib/features/billing/stripe/set-up-stripe";
import { listSetupProblems } from "@/lib/features/billing/stripe/setup-problems";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { applySettings } from "@/lib/base/config/define-settings";
import { invalid } from "@/test/fakes/stripe/protocol";
import { startStripe } from "@/test/fakes/stripe/start-stripe";
import { describeFeature } from "@/lib/edges/cli/features";
import { makeEmptyWorkspace } from "@/test/support/billing";
import { runCommand } from "@/test/support/server-process";

let fake;
beforeEach(async () => {
  fake = await startStripe();
  applySettings({
    ...fake.env,
    PLANS_FILE: undefined,
    STRIPE_TAX: undefined,
    APP_URL: "http://127.0.0.1:3000",
  });
});
afterEach(() => fake.close());

const outcomes = async () => (await setUpStripe()).steps.map(({ outcome }) => outcome).join(" ");

test("setup creates everything once, and tells the webhook's secret only then", async () => {
  expect(await checkStripe()).toMatchObject({
    status: "failed",
    message: expect.stringContaining("stripe setup"),
  });
  expect(await readStripeProblem()).toContain("Payments are not fully set up");
  expect(await listSetupProblems()).toMatchObject([
    { step: "prices", message: "Run “hypedata stripe setup”." },
  ]);
  const first = await setUpStripe();
  expect(first.webhook_secret).toBe(fake.account.webhookSecret);
  expect([(await checkStripe()).status, await readStripeProblem()]).toEqual(["ok", null]);

  fake.calls.length = 0;
  const steps = first.steps.map((step) => ({ ...step, outcome: "unchanged" }));
  expect(await setUpStripe()).toEqual({ steps, webhook_secret: null });
  expect(fake.calls.filter((call) => !call.startsWith("GET"))).toEqual([]);
});

test("setup mends what was changed at Stripe", async () => {
  await setUpStripe();
  fake.account.products[0].active = false;
  fake.account.prices[1].taxBehavior = "unspecified";
  fake.account.portalConfigurations[0].features.subscription_update.enabled = true;
  fake.account.endpoints[0].enabled_events.pop();
  expect((await checkStripe()).status).toBe("warning");
  expect(await outcomes()).toBe("updated unchanged unchanged updated updated updated");
  expect((await checkStripe()).status).toBe("ok");
});

test("a changed price is not sold until Stripe has it too", async () => {
  await setUpStripe();
  const folder = mkdtempSync(join(tmpdir(), "plans-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "plans.json"), JSON.stringify({ plans: { pro: { monthly_cents: 5900 } } }));
  applySettings({ PLANS_FILE: join(folder, "plans.json") });
  const { owner } = await makeEmptyWorkspace();
  await expect(subscribe(owner, { plan: "pro" })).rejects.toMatchObject({ code: "not_configured" });
  expect(await outcomes()).toBe("unchanged created unchanged unchanged unchanged unchanged");
  await subscribe(owner, { plan: "pro" });
  expect(fake.account.checkouts.at(-1).amount).toBe(5900);
});

test("an address that Stripe refuses leaves the rest set up, and says what to do", async () => {
  fake.faults.set("POST /v1/webhook_endpoints", invalid("URL must be publicly accessible.", "url"));
  expect((await setUpStripe()).steps.at(-1)).toMatchObject({
    outcome: "skipped",
    note: expect.stringContaining("stripe listen"),
  });
  expect(await readStripeProblem()).toBeNull();
});

test("with Stripe down or refusing the key, reading works and paying says why not", async () => {
  await setUpStripe();
  const { owner } = await makeEmptyWorkspace();
  fake.faults.set("*", "server_error");
  expect(await readStripeProblem()).toContain("Stripe is not answering");
  await expect(buyCredits(owner, { dollars: 10 })).rejects.toMatchObject({ code: "unavailable" });
  expect([(await readBilling(owner)).plan, (await listInvoices(owner)).data]).toEqual(["free", []]);
  applySettings({ STRIPE_SECRET_KEY: "sk_test_wrong" });
  expect(await readStripeProblem()).toContain("Stripe refused this server's key");
  expect((await checkStripe()).message).toContain("Stripe refused STRIPE_SECRET_KEY");
});

test("a customer deleted at Stripe is replaced, but one that the key cannot see is not", async () => {
  const { owner } = await makeEmptyWorkspace();
  await buyCredits(owner, { dollars: 10 });
  fake.account.customers[0].deleted = true;
  await buyCredits(owner, { dollars: 10 });
  expect(fake.account.checkouts.at(-1).customer).toBe(fake.account.customers[1].id);
  fake.account.customers.length = 0;
  await expect(buyCredits(owner, { dollars: 10 })).rejects.toThrow("another Stripe account or mode");
});

test("the fake refuses parameters that it does not know", async () => {
  await expect(stripe().customers.create({ payment_method_types: ["card"] })).rejects.toMatchObject({
    code: "parameter_unknown",
  });
});

test("the command prints the secret to set, and without a key says which setting is missing", async () => {
  const done = await runCommand(["stripe", "setup"], fake.env);
  expect([done.code, done.stdout]).toEqual([
    0,
    expect.stringContaining(`STRIPE_WEBHOOK_SECRET=${fake.account.webhookSecret}`),
  ]);
  applySettings({ STRIPE_SECRET_KEY: undefined });
  expect(await runCommand(["stripe", "setup"])).toMatchObject({
    code: 2,
    stderr: "hypedata: STRIPE_SECRET_KEY is not set\n",
  });
});

test("an account with Managed Payments on by default can sell top-ups and plans", async () => {
  fake.account.managedPayments = true;
  await setUpStripe();
  const { owner } = await makeEmptyWorkspace();
  await buyCredits(owner, { dollars: 10 });
  await subscribe(owner, { plan: "pro" });
  expect(fake.account.checkouts.map(({ mode }) => mode)).toEqual(["payment", "subscription"]);
  expect((await checkStripe()).status).toBe("ok");
  expect(fake.account.checkouts.slice(2).map(({ status }) => status)).toEqual([
    "expired",
    "expired",
    "expired",
  ]);
});

test("a refusal caused by set-up reaches the operator and doctor, and goes when it is mended", async () => {
  await setUpStripe();
  applySettings({ STRIPE_TAX: "true" });
  fake.account.taxIsActive = false;
  const { owner } = await makeEmptyWorkspace();
  const ofTopUps = async () => (await listSetupProblems()).filter(({ step }) => step === "top_up");
  await expect(buyCredits(owner, { dollars: 10 })).rejects.toMatchObject({
    code: "not_configured",
    message: expect.stringMatching(/^Payments are not fully set up on this server. Nothing was charged/),
  });
  const reason = expect.stringContaining("Stripe Tax has not been activated");
  expect(await ofTopUps()).toMatchObject([{ message: reason }]);
  expect(await checkStripe()).toEqual({ status: "failed", message: reason });
  fake.account.taxIsActive = true;
  await buyCredits(owner, { dollars: 10 });
  expect(await ofTopUps()).toEqual([]);
});

test("a test key on a public address is warned of at start, by doctor and on the Billing page", async () => {
  expect(describeFeature("Payments").status).toBe("ok");
  applySettings({ APP_URL: "https://app.example.com" });
  await setUpStripe();
  const warning = expect.stringContaining("can buy real credits with a test card");
  expect(describeFeature("Payments")).toMatchObject({ status: "warning", detail: warning });
  expect(await checkStripe()).toEqual({ status: "warning", message: warning });
  expect(renderToStaticMarkup(TestModeNotice())).toContain("test cards buy real credits");
  applySettings({ STRIPE_SECRET_KEY: "sk_live_example" });
  expect(TestModeNotice()).toBe(false);
  expect(describeFeature("Payments").status).toBe("ok");
});

test("a Billing page left open asks Stripe once an hour, not at each refresh", async () => {
  await setUpStripe();
  fake.calls.length = 0;
  for (let refresh = 0; refresh < 3; refresh++) expect(await readStripeProblem()).toBeNull();
  expect(fake.calls).toEqual(["GET /v1/prices"]);
});
