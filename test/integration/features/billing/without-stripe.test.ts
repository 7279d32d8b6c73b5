import { afterEach, describe, expect, test, vi } from "vitest";
import { setLowBalanceAlert } from "@/lib/features/billing/alerts/set-low-balance-alert";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import { readBilling } from "@/lib/features/billing/read-billing";
import { buyCredits } from "@/lib/features/billing/top-ups/buy-credits";
import { db } from "@/lib/base/db/client";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { provisionWorkspace } from "@/lib/features/workspaces/provision-workspace";
import { useApi } from "@/test/support/api";
import {
  alertsOf,
  DAY,
  ledgerOf,
  makeEmptyWorkspace,
  makeFreeWorkspace,
  runTasks,
  walletOf,
} from "@/test/support/billing";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { queuedTasks, runJob } from "@/test/support/jobs";

const api = useApi();
afterEach(() => vi.useRealTimers());

const spend = (workspace, cost) => api.verify(workspace.adminKey, { cost });
const checksQueued = async () => (await queuedTasks()).filter(({ name }) => name === "check-balance").length;

async function renewAfter(days: number) {
  vi.setSystemTime(Date.now() + days * DAY);
  await Promise.all([runJob("plan-renewal"), runJob("plan-renewal")]);
}

describe("balance alerts", () => {
  const alerts = async (workspace) => [
    ...(await alertsOf(workspace, "balance.low")),
    ...(await alertsOf(workspace, "balance.empty")),
  ];

  test("low and empty are each said once, until the balance recovers", async () => {
    const workspace = await makeWorkspace({ credits: 1000 });
    await runTasks();
    for (const cost of [900, 1, 1, 98, 1]) await spend(workspace, cost).then(runTasks);
    await runJob("balance-sweep").then(runTasks);
    expect(await alerts(workspace)).toEqual(["Low balance: 99 credits left", "Out of credits"]);
    expect(await readBalanceAttention(workspace.owner)).toMatchObject([
      { kind: "empty", severity: "critical" },
    ]);

    await grantCredits(workspace.system, { credits: 500, reason: "More" }).then(runTasks);
    expect(await readBalanceAttention(workspace.owner)).toEqual([]);
    await spend(workspace, 450).then(runTasks);
    expect(await alertsOf(workspace, "balance.low")).toEqual([
      "Low balance: 99 credits left",
      "Low balance: 50 credits left",
    ]);
  });

  test("only the charge that crosses a threshold queues anything", async () => {
    const workspace = await makeWorkspace({ credits: 1000 });
    await setLowBalanceAlert(workspace.owner, { below: 500 }).then(runTasks);
    await spend(workspace, 500);
    expect(await checksQueued()).toBe(0);
    await spend(workspace, 1);
    expect(await checksQueued()).toBe(1);
    await runTasks();
    await spend(workspace, 1);
    expect(await checksQueued()).toBe(0);
  });

  test("a workspace that never had credits is not told that it ran out, but one drained at once is", async () => {
    const [never, drained] = [await makeEmptyWorkspace(), await makeWorkspace({ credits: 5 })];
    await spend(drained, 5);
    await runJob("balance-sweep").then(runTasks);
    expect([await alerts(never), await alerts(drained)]).toEqual([[], ["Out of credits"]]);
  });

  test("a remainder too small for the requests being refused counts as empty", async () => {
    const workspace = await makeWorkspace({ credits: 3 });
    await runTasks();
    expect((await spend(workspace, 5)).status).toBe(402);
    await runJob("balance-sweep").then(runTasks);
    expect(await alerts(workspace)).toEqual(["Out of credits"]);
  });

  test("the sweep stands in for a check that was lost", async () => {
    const workspace = await makeWorkspace({ credits: 1000 });
    await runTasks();
    await spend(workspace, 950);
    await db().$executeRaw`SELECT graphile_worker.remove_job(${`check-balance:${workspace.id}`})`;
    await runJob("balance-sweep").then(runTasks);
    expect(await alerts(workspace)).toEqual(["Low balance: 50 credits left"]);
  });
});

describe("monthly credits", () => {
  test("the free plan's renew once a month, keep their day, and do not pile up", async () => {
    vi.setSystemTime("2031-01-10T12:00:00Z");
    const workspace = await makeFreeWorkspace();
    await renewAfter(30);
    expect(await ledgerOf(workspace)).toEqual(["plan 1000"]);
    await renewAfter(100);
    expect(await ledgerOf(workspace)).toEqual(["lapse -1000", "plan 1000", "plan 1000"]);
    expect((await walletOf(workspace)).periodEndsAt).toEqual(new Date("2031-06-10T12:00:00Z"));
  });

  test("an operator's plan stays, and an operator's balance gets nothing by itself", async () => {
    const { workspace_id: id } = await provisionWorkspace({
      name: "Example",
      owner: uniqueEmail(),
      plan: "pro",
    });
    const exact = [
      await makeWorkspace({ plan: "free", credits: 7 }),
      await makeWorkspace({ plan: "scale", credits: 7 }),
    ];
    await renewAfter(45);
    expect(await walletOf({ id })).toMatchObject({ plan: "pro", balance: 100_000 });
    expect(await Promise.all(exact.map(walletOf))).toMatchObject([
      { plan: "free", balance: 7, periodEndsAt: null },
      { plan: "scale", balance: 7, periodEndsAt: null },
    ]);
  });
});

test("with Stripe unset, the page's figures, the invoice list and the jobs work, and buying says why not", async () => {
  const workspace = await makeWorkspace({ credits: 1000 });
  await spend(workspace, 200);
  const billing = await readBilling(workspace.owner);
  expect(billing).toMatchObject({ balance: 800, credits_per_day: 200 });
  expect((Date.parse(billing.runs_out_at) - Date.now()) / DAY).toBeCloseTo(4, 1);
  expect((await api.get("/v1/invoices", workspace.adminKey)).body).toEqual({ data: [], next_cursor: null });
  expect(await runJob("stripe-catch-up")).toEqual({ summary: "Stripe is not set up." });
  await expect(buyCredits(workspace.owner, { dollars: 10 })).rejects.toMatchObject({
    code: "not_configured",
  });
});
