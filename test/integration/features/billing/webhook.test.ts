import { expect, test, vi } from "vitest";
import { syncCustomer } from "@/lib/features/billing/sync/sync-customer";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { refundCharge, takePayment } from "@/test/fakes/stripe/charges";
import { completeCheckout } from "@/test/fakes/stripe/checkout";
import { passTime } from "@/test/fakes/stripe/pass-time";
import { signEvent } from "@/test/fakes/stripe/webhooks";
import { DAY, ledgerOf, makeEmptyWorkspace, postWebhook, useBilling } from "@/test/support/billing";
import { balanceOf } from "@/test/support/fixtures";

const { api, stripe, account, waiting, deliver, buy, catchUp, lastCheckout } = useBilling();

/** A workspace that has paid $10, and the event that would say so. */
async function paidButUnheard() {
  const workspace = await makeEmptyWorkspace();
  await buyCredits(workspace.owner, { dollars: 10 });
  completeCheckout(account, lastCheckout());
  return { workspace, event: waiting.at(-1) };
}

/** Holds back Stripe's next answer to `call`, once it has been worked out. */
function holdBack(call: string) {
  const held = { reached: false, release: () => undefined };
  stripe.faults.set(call, () => {
    stripe.faults.delete(call);
    return new Promise((release) => Object.assign(held, { reached: true, release }));
  });
  return held;
}

test("a forged, altered, stale or missing signature changes nothing and tells nothing", async () => {
  const { workspace, event } = await paidButUnheard();
  const { body, signature } = signEvent(event, account.webhookSecret);
  const logged = (["debug", "info", "warn", "error"] as const).map((level) => vi.spyOn(log, level));
  const attempts = [
    [body, signEvent(event, "whsec_forged").signature],
    [`${body} `, signature],
    [body, signEvent(event, account.webhookSecret, account.now - 301).signature],
    [body, `t=${account.now},v1=00,secret=*`],
    [body, undefined],
    ["", signature],
  ];
  for (const [sent, header] of attempts) {
    const reply = await postWebhook(sent, header);
    expect(reply.status).toBe(400);
    expect((await reply.json()).error.message).toBe(
      "This is not an event signed by Stripe in the last five minutes.",
    );
  }
  expect(logged.flatMap((spy) => spy.mock.calls)).toEqual([]);
  vi.restoreAllMocks();
  expect(await balanceOf(workspace)).toBe(0);
  expect((await postWebhook(body, signature)).status).toBe(200);
  expect(await balanceOf(workspace)).toBe(10_000);
});

test("an oversized body is refused, and so is everything without a webhook secret", async () => {
  expect((await postWebhook("x".repeat(1024 * 1024 + 1), "t=1,v1=00")).status).toBe(413);
  const { body, signature } = signEvent((await paidButUnheard()).event, "");
  applySettings({ STRIPE_WEBHOOK_SECRET: undefined });
  expect((await postWebhook(body, signature)).status).toBe(501);
});

test("a signed event that says paid is not believed over Stripe", async () => {
  const workspace = await makeEmptyWorkspace();
  await buyCredits(workspace.owner, { dollars: 10 });
  const { id, customer } = lastCheckout();
  account.emit("checkout.session.completed", { id, customer, status: "complete", payment_status: "paid" });
  await deliver();
  expect(await balanceOf(workspace)).toBe(0);
});

test("events about the operator's other business are acknowledged and ignored", async () => {
  const entries = await db().ledgerEntry.count();
  refundCharge(account, takePayment(account, "cus_of_another_product", 5000));
  await deliver();
  expect(await db().ledgerEntry.count()).toBe(entries);
});

test("thirty deliveries at once credit once, and share their reading of Stripe", async () => {
  const { workspace, event } = await paidButUnheard();
  stripe.calls.length = 0;
  await Promise.all(
    Array.from({ length: 30 }, (_, copy) => deliver([{ ...event, id: `${event.id}${copy % 15}` }])),
  );
  expect(await ledgerOf(workspace)).toEqual(["purchase 10000"]);
  expect(stripe.calls.filter((call) => call === "GET /v1/invoices").length).toBeLessThan(6);
});

test("with Stripe down the event is refused, so that it comes again", async () => {
  const { workspace, event } = await paidButUnheard();
  const { body, signature } = signEvent(event, account.webhookSecret);
  stripe.faults.set("GET /v1/charges", "server_error");
  expect((await postWebhook(body, signature)).status).toBe(503);
  stripe.faults.clear();
  await deliver([event]);
  expect(await balanceOf(workspace)).toBe(10_000);
});

test("a slow sync holds up no request, and cannot overwrite a later one", async () => {
  const workspace = await makeEmptyWorkspace();
  await buy(workspace, 10);
  const charge = await buy(workspace, 20);
  const held = holdBack("GET /v1/charges");
  const slow = syncCustomer(workspace.id, "full").catch((error) => error.code);
  await expect.poll(() => held.reached).toBe(true);
  expect((await api.verify(workspace.adminKey)).status).toBe(200);

  await db().billingAccount.update({
    where: { workspaceId: workspace.id },
    data: { syncingUntil: new Date(0) },
  });
  refundCharge(account, charge);
  await deliver();
  held.release();
  expect(await slow).toBe("unavailable");
  expect(await balanceOf(workspace)).toBe(9999);
});

test("catching up finds a lost event, and asks nothing about customers who are up to date", async () => {
  const workspace = await makeEmptyWorkspace();
  const charge = await buy(workspace, 10);
  await catchUp();
  refundCharge(account, charge, 500);
  for (let other = 0; other < 120; other++) takePayment(account, "cus_of_another_product", 100);
  await catchUp();
  expect(await balanceOf(workspace)).toBe(5000);
  stripe.calls.length = 0;
  await catchUp();
  expect(new Set(stripe.calls)).toEqual(new Set(["GET /v1/events"]));
});

test("catching up also finds what is older than Stripe's event list", async () => {
  const workspace = await makeEmptyWorkspace();
  const charge = await buy(workspace, 10);
  await catchUp();
  refundCharge(account, charge);
  passTime(account, 45 * DAY);
  await catchUp();
  expect(await balanceOf(workspace)).toBe(0);
});
