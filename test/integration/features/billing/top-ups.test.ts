import { describe, expect, test } from "vitest";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listLedger, readLedgerTotals } from "@/lib/features/billing/list-ledger";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { readBilling } from "@/lib/features/billing/read-billing";
import { refreshBilling } from "@/lib/features/billing/refresh-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { closeDispute, disputeCharge, failRefund, refundCharge } from "@/test/fakes/stripe/charges";
import { completeCheckout, settleDebit } from "@/test/fakes/stripe/checkout";
import { alertsOf, DAY, ledgerOf, makeEmptyWorkspace, useBilling } from "@/test/support/billing";
import { balanceOf, makeKey } from "@/test/support/fixtures";

const { api, account, waiting, deliver, buy, spend, wait, lastCheckout, lastCharge } = useBilling();

describe("buying credits", () => {
  test("the first request after a top-up works, and the payment has an invoice", async () => {
    const workspace = await makeEmptyWorkspace();
    expect((await api.verify(workspace.adminKey)).body.error.code).toBe("workspace_balance");
    await buy(workspace, 25);
    expect((await api.verify(workspace.adminKey)).body.balance).toBe(24_999);

    const [invoice, ...others] = (await api.get("/v1/invoices", workspace.adminKey)).body.data;
    expect(others).toEqual([]);
    expect(invoice).toMatchObject({ status: "paid", total: 2500, description: "25,000 Hypedata credits" });
    expect(await (await fetch(invoice.invoice_pdf)).text()).toContain(invoice.number);
    expect(await alertsOf(workspace, "payment.succeeded")).toEqual(["25,000 credits added"]);
  });

  test("invoices page newest first, and a test key sees none", async () => {
    const workspace = await makeEmptyWorkspace();
    for (const dollars of [10, 20, 30]) await buy(workspace, dollars).then(() => wait(2000));
    const first = await listInvoices(workspace.owner, { limit: 2 });
    const second = await listInvoices(workspace.owner, { cursor: first.next_cursor });
    expect([...first.data, ...second.data].map(({ total }) => total)).toEqual([3000, 2000, 1000]);
    const testKey = await makeKey(workspace, { mode: "test" });
    expect((await api.get("/v1/invoices", testKey.secret)).body).toEqual({ data: [], next_cursor: null });
  });

  test("a checkout completed unpaid is credited when it is paid, and pending until then", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    completeCheckout(account, lastCheckout(), "debit");
    await deliver();
    expect(await balanceOf(workspace)).toBe(0);
    expect((await readBilling(workspace.owner)).payments).toMatchObject([
      { status: "processing", credits: 10_000 },
    ]);

    await wait(4 * DAY);
    settleDebit(account, lastCheckout(), "succeeded");
    await deliver();
    expect(await ledgerOf(workspace)).toEqual(["purchase 10000"]);
    expect((await readBilling(workspace.owner)).payments).toEqual([]);
  });

  test("a debit that fails adds nothing, and is reported once until a payment works", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    completeCheckout(account, lastCheckout(), "debit");
    settleDebit(account, lastCheckout(), "failed");
    await deliver();
    expect(await balanceOf(workspace)).toBe(0);
    expect(await alertsOf(workspace, "payment.failed")).toEqual(["A payment of $10 failed"]);
    expect((await readBalanceAttention(workspace.owner)).map(({ kind }) => kind)).toEqual([
      "empty",
      "payment_failed",
    ]);
    await buy(workspace, 10);
    expect(await readBalanceAttention(workspace.owner)).toEqual([]);
  });

  test("coming back from Checkout confirms a payment without its webhook, and only a real one", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    const id = new URL(lastCheckout().successUrl).searchParams.get("payment");
    await refreshBilling(workspace.owner);
    expect(await readBilling(workspace.owner, id)).toMatchObject({
      balance: 0,
      payments: [{ status: "open" }],
    });

    completeCheckout(account, lastCheckout());
    await Promise.all([refreshBilling(workspace.owner), refreshBilling(workspace.owner)]);
    expect(await readBilling(workspace.owner, id)).toMatchObject({
      balance: 10_000,
      payments: [{ status: "paid" }],
    });
    await deliver();
    expect(await ledgerOf(workspace)).toEqual(["purchase 10000"]);
  });

  test("an amount is read as people type it, and the price is the server's", async () => {
    const { owner } = await makeEmptyWorkspace();
    for (const dollars of [1000, "1000", " $1,000 ", "1 000.00"]) {
      await buyCredits(owner, { dollars });
      expect(lastCheckout()).toMatchObject({ amount: 100_000, description: "1,000,000 Hypedata credits" });
    }
    for (const dollars of [9, -10, 10.5, "10.50", "1.000", "10,00", 10_001, "", "ten", null, undefined]) {
      await expect(buyCredits(owner, { dollars })).rejects.toThrow("Use whole dollars, from $10 to $10,000.");
    }
    await expect(buyCredits(owner, { dollars: 10, credits: 1e6 })).rejects.toThrow("credits: Unknown field.");
  });

  test("no more than five Checkout pages stay open", async () => {
    const { owner } = await makeEmptyWorkspace();
    for (let opened = 0; opened < 7; opened++) await buyCredits(owner, { dollars: 10 });
    const statuses = account.checkouts.slice(-7).map(({ status }) => status);
    expect(statuses).toEqual(["expired", "expired", "open", "open", "open", "open", "open"]);
  });
});

describe("taking credits back", () => {
  test("partial refunds take back their share, and a failed one returns it", async () => {
    const workspace = await makeEmptyWorkspace();
    const charge = await buy(workspace, 30);
    refundCharge(account, charge, 1000);
    await deliver();
    expect(await balanceOf(workspace)).toBe(20_000);
    const second = refundCharge(account, charge, 1);
    await deliver();
    expect(await balanceOf(workspace)).toBe(19_990);
    failRefund(account, second);
    await deliver();
    expect(await ledgerOf(workspace)).toEqual(["purchase 30000", "refund -10", "refund -10000", "refund 10"]);
    expect((await listInvoices(workspace.owner)).data).toMatchObject([{ amount_returned: 1000 }]);
  });

  test("a refund that arrives before its payment leaves nothing", async () => {
    const workspace = await makeEmptyWorkspace();
    await buyCredits(workspace.owner, { dollars: 10 });
    completeCheckout(account, lastCheckout());
    const ofPayment = waiting.splice(0);
    refundCharge(account, lastCharge());
    await deliver();
    expect(await balanceOf(workspace)).toBe(0);
    await deliver(ofPayment);
    expect(await ledgerOf(workspace)).toEqual(["purchase 10000", "refund -10000"]);
  });

  test("a dispute takes spent credits below zero, and winning it returns them", async () => {
    const workspace = await makeEmptyWorkspace();
    const charge = await buy(workspace, 10);
    await spend(workspace, 4000);
    await wait(100 * DAY);
    const dispute = disputeCharge(account, charge);
    await deliver();
    expect((await api.verify(workspace.adminKey)).status).toBe(402);
    expect(await readLedgerTotals(workspace.owner)).toEqual({
      added: 10_000,
      spent: 4000,
      lapsed: 0,
      taken_back: 10_000,
      balance: -4000,
    });
    expect((await listLedger(workspace.owner)).data[0].description).toMatch(
      /^Dispute of the \$10 payment of /,
    );
    closeDispute(account, dispute, "won");
    await deliver();
    expect(await balanceOf(workspace)).toBe(6000);
  });

  test("an inquiry takes nothing, and a refund and a dispute together take a payment once", async () => {
    const workspace = await makeEmptyWorkspace();
    disputeCharge(account, await buy(workspace, 10), "warning_needs_response");
    const second = await buy(workspace, 20);
    refundCharge(account, second, 500);
    closeDispute(account, disputeCharge(account, second), "lost");
    await deliver();
    expect(await balanceOf(workspace)).toBe(10_000);
  });
});
