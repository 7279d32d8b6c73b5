import { expect, test } from "vitest";
import { setLowBalanceAlert } from "@/lib/features/billing/alerts/set-low-balance-alert";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listLedger, readLedgerTotals } from "@/lib/features/billing/list-ledger";
import { openPortal } from "@/lib/features/billing/open-portal";
import { cancelSubscription, resumeSubscription } from "@/lib/features/billing/plans/cancel-subscription";
import { changePlan } from "@/lib/features/billing/plans/change-plan";
import { subscribe } from "@/lib/features/billing/plans/subscribe";
import { readBilling } from "@/lib/features/billing/read-billing";
import { refreshBilling } from "@/lib/features/billing/refresh-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { turnOffAutoTopUp, turnOnAutoTopUp } from "@/lib/features/billing/top-ups/set-auto-top-up";
import { db } from "@/lib/base/db/client";
import { makeEmptyWorkspace, useBilling } from "@/test/support/billing";
import { makeKey, makeMember } from "@/test/support/fixtures";

const { api, stripe, account, buy, subscribeTo } = useBilling();
const RULE = { below: 100, dollars: 10, monthly_cap: 10 };

const CHANGES = [
  (actor) => changePlan(actor, { plan: "scale" }),
  cancelSubscription,
  resumeSubscription,
  (actor) => turnOnAutoTopUp(actor, RULE),
  turnOffAutoTopUp,
  (actor) => setLowBalanceAlert(actor, { below: 5 }),
  (actor) => subscribe(actor, { plan: "pro" }),
  (actor) => buyCredits(actor, { dollars: 10 }),
  openPortal,
  refreshBilling,
];

async function payingWorkspace() {
  const workspace = await makeEmptyWorkspace();
  await buy(workspace, 10);
  const { customer } = await subscribeTo(workspace, "pro");
  await turnOnAutoTopUp(workspace.owner, RULE);
  const { id: paymentId } = await db().payment.findFirst({ where: { workspaceId: workspace.id } });
  return { ...workspace, customer, paymentId };
}

test("only an owner changes billing or sees invoices and the card; every member sees the balance", async () => {
  const workspace = await payingWorkspace();
  const key = { kind: "key", workspaceId: workspace.id, mode: "live", scopes: ["admin", "billing"] };
  const members = [await makeMember(workspace, "developer"), await makeMember(workspace, "viewer")];
  stripe.calls.length = 0;
  for (const actor of [...members, key]) {
    for (const change of CHANGES) await expect(change(actor)).rejects.toMatchObject({ code: "forbidden" });
  }
  expect(stripe.calls).toEqual([]);
  for (const member of members) {
    await expect(listInvoices(member)).rejects.toMatchObject({ code: "forbidden" });
    expect(await readBilling(member, workspace.paymentId)).toMatchObject({
      balance: 110_000,
      card: null,
      payments: [],
    });
  }
  const { secret } = await makeKey(workspace, { scopes: ["admin"] });
  expect((await api.get("/v1/invoices", secret)).body.error.code).toBe("insufficient_scope");
});

test("another workspace's owner can neither see nor change it", async () => {
  const workspace = await payingWorkspace();
  const before = await readBilling(workspace.owner);
  const { owner: stranger } = await makeEmptyWorkspace();
  const outcomes = [];
  for (const change of CHANGES)
    outcomes.push(
      await change(stranger).then(
        () => "own",
        ({ code }) => code,
      ),
    );
  expect(outcomes).toEqual([...Array(4).fill("conflict"), ...Array(6).fill("own")]);
  expect([account.checkouts.at(-1).customer, account.portalVisits.at(-1).customer]).not.toContain(
    workspace.customer,
  );
  expect(await readBilling(workspace.owner)).toEqual({
    ...before,
    subscription: { ...before.subscription, upgrades: expect.anything() },
  });
  expect((await readBilling(stranger, workspace.paymentId)).payments).toEqual([]);
  expect([(await listInvoices(stranger)).data, (await listLedger(stranger)).data]).toEqual([[], []]);
  expect((await readLedgerTotals(stranger)).added).toBe(0);
});

test("what an owner does is in the audit log", async () => {
  const workspace = await payingWorkspace();
  for (const change of CHANGES) await change(workspace.owner).catch(() => undefined);
  const entries = await db().auditEntry.findMany({ where: { workspaceId: workspace.id, actorType: "user" } });
  expect([...new Set(entries.map(({ action }) => action))].sort()).toEqual([
    "billing.alert_changed",
    "billing.auto_top_up_changed",
    "billing.checkout_opened",
    "billing.portal_opened",
    "subscription.cancelled",
    "subscription.changed",
    "subscription.resumed",
  ]);
});
