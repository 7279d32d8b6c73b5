import { expect, test } from "vitest";
import { db, transaction } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { repairRepeatedDebt } from "@/lib/features/billing/repairs/repair-repeated-debt";
import { lapsePlanCredits } from "@/lib/features/ledger/plan-period";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { useApi } from "@/test/support/api";
import { makeEmptyWorkspace, walletOf } from "@/test/support/billing";

const api = useApi();

/** How 0.1.0 kept a wallet: plan credits could exceed the balance, and all of them lapsed. */
const released = {
  async postEntry(tx, { planCredits, ...entry }) {
    const where = { workspaceId: entry.workspaceId };
    const wallet = await tx.wallet.findUniqueOrThrow({ where });
    await tx.ledgerEntry.create({ data: { id: newId("led"), ...entry } });
    const change = planCredits ?? (["plan", "lapse"].includes(entry.kind) ? entry.credits : 0);
    await tx.wallet.update({
      where,
      data: {
        balance: { increment: entry.credits },
        planCredits: Math.max(0, Number(wallet.planCredits) + change),
      },
    });
  },
  async lapsePlanCredits(tx, workspaceId) {
    const credits = -Number((await tx.wallet.findUniqueOrThrow({ where: { workspaceId } })).planCredits);
    if (credits < 0)
      await released.postEntry(tx, { workspaceId, kind: "lapse", credits, description: "Lapsed" });
  },
};
const current = { postEntry, lapsePlanCredits };

/** A month brings 100 credits. `refund-month` takes back those of the running month, the unused ones first. */
async function live(ledger, workspace, history) {
  const workspaceId = workspace.id;
  const post = (kind, credits, planCredits?) =>
    transaction((tx) => ledger.postEntry(tx, { workspaceId, kind, credits, planCredits, description: kind }));
  const steps = {
    async renew() {
      await transaction((tx) => ledger.lapsePlanCredits(tx, workspaceId));
      await post("plan", 100);
    },
    spend: async (cost) => expect((await api.verify(workspace.adminKey, { cost })).status).toBe(200),
    buy: (credits) => post("purchase", credits),
    "refund-purchase": (credits) => post("refund", -credits),
    "refund-month": () => post("refund", -100, -100),
  };
  for (const [step, amount] of history.split(", ").map((each) => each.split(" ")))
    await steps[step](Number(amount));
}

test.each([
  ["renew, spend 30, refund-month, renew, spend 50, renew, renew", 100, 100],
  ["renew, spend 30, refund-month, renew, buy 50", 120, 70],
  ["renew, spend 30, refund-month, renew, renew, buy 50, spend 10", 140, 90],
  ["renew, buy 150, spend 250, refund-purchase 150, renew, renew", 50, 50],
  ["renew, buy 50, spend 150, renew, refund-purchase 50, buy 20", 70, 50],
  ["renew, buy 50, spend 150, renew, refund-purchase 50, buy 80, spend 10, renew", 180, 100],
  ["renew, buy 50, refund-purchase 50, buy 20, spend 10, renew, buy 5", 125, 100],
])("after “%s” on 0.1.0, the wallet is what today's rules give", async (history, balance, planCredits) => {
  const [upgraded, fresh] = [await makeEmptyWorkspace(), await makeEmptyWorkspace()];
  await live(released, upgraded, history);
  await live(current, fresh, history);
  await transaction((tx) => repairRepeatedDebt(tx, upgraded.id));
  expect(await walletOf(fresh)).toMatchObject({ balance, planCredits });
  expect(await walletOf(upgraded)).toMatchObject({ balance, planCredits });
  await live(current, upgraded, "renew");
  expect(await db().wallet.findUnique({ where: { workspaceId: upgraded.id } })).toMatchObject({
    balance: BigInt(balance - planCredits + 100),
  });
  expect((await reconcile()).differences).toEqual([]);
});
