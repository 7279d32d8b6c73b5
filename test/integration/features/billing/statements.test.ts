import { afterEach, describe, expect, test, vi } from "vitest";
import { db } from "@/lib/base/db/client";
import { setPlan } from "@/lib/features/billing/operator/set-plan";
import { takeBackCredits } from "@/lib/features/billing/operator/take-back-credits";
import { listStatements } from "@/lib/features/billing/statements/read-statement";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { pruneRequestLog } from "@/lib/features/ledger/prune-request-log";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { createProject } from "@/lib/features/workspaces/projects";
import { provisionWorkspace } from "@/lib/features/workspaces/provision-workspace";
import { Hypedata } from "@/sdk/src/index";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { alertsOf, makeFreeWorkspace, walletOf } from "@/test/support/billing";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";

const api = useApi();
afterEach(() => vi.useRealTimers());

const statementOf = async ({ adminKey }, month) => (await api.get(`/v1/statements/${month}`, adminKey)).body;

test("each month opens on the last one's close, also after a late refund and after the log is pruned", async () => {
  vi.setSystemTime("2030-01-10T12:00:00Z");
  const workspace = await makeFreeWorkspace();
  const system = { kind: "system", workspaceId: workspace.id, name: "test" } as const;
  const project = await createProject(workspace.owner, { name: 'Müller, "R&D"' });
  const key = await makeKey(workspace, { name: "=SUM(A1)", project_id: project.id });
  await grantCredits(system, { credits: 500, reason: "Welcome" });
  await api.verify(key.secret, { cost: 200, endpoint: "/search", tag: "acme" });
  await api.verify((await makeKey(workspace, { mode: "test" })).secret, { cost: 50 });
  vi.setSystemTime("2030-01-31T23:59:59.999Z");
  const { charge_id } = (await api.verify(workspace.adminKey, { cost: 30, endpoint: "/scrape" })).body;
  vi.setSystemTime("2030-02-01T00:00:00Z");
  await api.verify(key.secret, { cost: 7, endpoint: "/search" });
  expect(await listStatements(workspace.owner)).toMatchObject([
    { month: "2030-02", status: "open", opening_balance: 1270, closing_balance: 1263 },
    { month: "2030-01", status: "open", closing_balance: 1270 },
  ]);

  vi.setSystemTime("2030-02-11T00:00:00Z");
  const [january, again] = await Promise.all([1, 2].map(() => statementOf(workspace, "2030-01")));
  expect(again).toEqual(january);
  expect(january).toMatchObject({
    status: "closed",
    opening_balance: 0,
    added: 1500,
    spent: 230,
    closing_balance: 1270,
  });
  expect(january.by_project).toMatchObject([
    { id: project.id, credits: 200 },
    { name: "Default", credits: 30 },
  ]);
  expect(january.by_key).toMatchObject([
    { id: key.id, requests: 1, credits: 200 },
    { name: "Admin key", credits: 30 },
  ]);
  expect(january.by_tag).toMatchObject([
    { id: "acme", credits: 200 },
    { id: null, name: "No tag", credits: 30 },
  ]);
  expect(january.by_endpoint).toMatchObject([{ name: "/search" }, { name: "/scrape" }]);

  await api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id });
  await runJob("plan-renewal");
  await takeBackCredits(system, { credits: 100, reason: "Granted twice" });
  vi.setSystemTime("2030-05-02T00:00:00Z");
  await rollUpUsage();
  await pruneRequestLog();
  expect(await db().requestLog.count({ where: { workspaceId: workspace.id } })).toBe(0);

  expect(await statementOf(workspace, "2030-01")).toEqual(january);
  const february = await new Hypedata({ apiKey: workspace.adminKey, baseUrl: api.url }).statement("2030-02");
  expect(february).toMatchObject({
    opening_balance: 1270,
    added: 1000,
    spent: -23,
    lapsed: 793,
    taken_back: 100,
    closing_balance: 1400,
  });
  expect(february.lines).toContainEqual(
    expect.objectContaining({ description: "Refunds of requests made in earlier months", credits: 30 }),
  );
  expect(february.lines.reduce((sum, { credits }) => sum + credits, 1270)).toBe(1400);
  expect(await statementOf(workspace, "2030-04")).toMatchObject({
    opening_balance: 1400,
    closing_balance: 1400,
    lines: [],
  });
  expect((await statementOf(workspace, "2030-05")).closing_balance).toBe(await balanceOf(workspace));
  expect((await reconcile()).differences).toEqual([]);

  const csv = await api.get("/v1/statements/2030-01?format=CSV", workspace.adminKey);
  expect(csv.headers.get("content-disposition")).toContain("hypedata-statement-2030-01.csv");
  expect(csv.text).toContain(
    `2030-01,spent,,Requests to /search,${project.id},"Müller, ""R&D""",${key.id},'=SUM(A1),/search,acme,1,-200\r\n`,
  );
});

test("a month is read as people write it, and one without a statement says why", async () => {
  vi.setSystemTime("2030-03-10T12:00:00Z");
  const workspace = await makeWorkspace({ credits: 5 });
  for (const month of ["2030-03", "2030-3", "03%2F2030", "march%202030", "%202030.03%20"]) {
    expect(await statementOf(workspace, month)).toMatchObject({ month: "2030-03", added: 5 });
  }
  for (const [month, code, words] of [
    ["2030-13", "invalid_request", "such as 2030-01"],
    ["03-04", "invalid_request", "such as 2030-01"],
    ["2030-04", "not_found", "has not begun"],
    ["2030-02", "not_found", "did not exist yet"],
  ]) {
    expect((await statementOf(workspace, month)).error).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  }
  const testKey = await makeKey(workspace, { mode: "test" });
  expect(await statementOf({ adminKey: testKey.secret }, "2030-03")).toMatchObject({
    closing_balance: 0,
    lines: [],
  });
});

describe("the operator", () => {
  test("takes back lasting credits before the plan's, and never more than there are", async () => {
    const workspace = await makeWorkspace({ plan: "free", credits: 500 });
    await setPlan(workspace.system, { plan: " Pro " });
    await takeBackCredits(workspace.system, { credits: 600, reason: "Abuse" });
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 99_900, planCredits: 99_900 });
    await expect(takeBackCredits(workspace.system, { credits: 100_000, reason: "More" })).rejects.toThrow(
      "only 99,900 credits",
    );
    expect(await alertsOf(workspace, "payment.reversed")).toEqual(["The operator took back 600 credits"]);
  });

  test("sets a plan, whose credits replace the old plan's and renew on the same day", async () => {
    vi.setSystemTime("2031-01-10T12:00:00Z");
    const workspace = await makeFreeWorkspace();
    const system = { kind: "system", workspaceId: workspace.id, name: "test" } as const;
    for (const plan of ["scale", "pro", "pro"]) await setPlan(system, { plan });
    await api.verify(workspace.adminKey, { cost: 5 });
    vi.setSystemTime("2031-02-10T12:01:00Z");
    await runJob("plan-renewal");
    expect(await walletOf(workspace)).toMatchObject({ plan: "pro", balance: 100_000 });
    expect(await setPlan(system, { plan: "free" })).toMatchObject({ previous_plan: "pro", balance: 1000 });
    expect(await alertsOf(workspace, "plan.changed")).toHaveLength(3);
  });
});

test("addresses of one mailbox are separate accounts with one free allowance, also when they sign up at once", async () => {
  const balancesOf = (emails) =>
    Promise.all(
      emails.map(async (owner) =>
        balanceOf({ id: (await provisionWorkspace({ name: "Example", owner })).workspace_id }),
      ),
    );
  const oneMailbox = ["sam@gmail.com", "sam+1@gmail.com", "s.am@gmail.com", "S.A.M+x@GoogleMail.com"];
  expect((await balancesOf(oneMailbox)).sort()).toEqual([0, 0, 0, 1000]);
  expect(
    await db().user.count({ where: { email: { in: oneMailbox.map((email) => email.toLowerCase()) } } }),
  ).toBe(4);
  expect(await balancesOf(["sam@example.org", "s.am@example.org"])).toEqual([1000, 1000]);
  expect(await balancesOf(["sam+work@example.org"])).toEqual([0]);

  const abuser = await makeFreeWorkspace();
  await db().wallet.update({
    where: { workspaceId: abuser.id },
    data: { suspendedAt: new Date(), periodEndsAt: new Date(0) },
  });
  await db().workspace.update({ where: { id: abuser.id }, data: { deletedAt: new Date() } });
  expect(await balancesOf([abuser.owner.email.replace("@", "+again@")])).toEqual([0]);
});
