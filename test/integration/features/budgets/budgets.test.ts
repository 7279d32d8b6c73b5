import { beforeEach, describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { sqlFunction } from "@/lib/base/db/sql-sources";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { refundCharge } from "@/lib/features/admission/refund-charge";
import { periodAround, PERIODS } from "@/lib/features/budgets/periods";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { reportLeak } from "@/lib/features/leaks/reports/report-leak";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { createProject, getProject, updateProject } from "@/lib/features/workspaces/projects";
import { updateWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { useApi } from "@/test/support/api";
import { settableClock } from "@/test/support/clock";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { makeRequest } from "@/test/support/usage";

const api = useApi();
const daily = (credits) => ({ credits, period: "day" });
const monthly = (credits) => ({ credits, period: "month" });

let workspace, owner, clock;
const setTime = (time) => clock.set(Date.parse(time));
const spend = async (key, cost) => (await makeRequest(key, { cost })).outcome;
const budgetOf = async ({ id }) => (await (id.startsWith("key_") ? getKey : getProject)(owner, id)).budget;

beforeEach(async () => {
  clock = settableClock();
  clock.freeze();
  setTime("2032-03-17T14:00Z");
  workspace = await makeWorkspace();
  ({ owner } = workspace);
});

test("a refusal says whose budget it is and when it resets, and free routes keep working", async () => {
  const project = (await api.post("/v1/projects", workspace.adminKey, { name: "Shop", budget: monthly(8) }))
    .body;
  const fields = { name: "Crawler", mode: "live", scopes: ["scrape", "billing"], project_id: project.id };
  const key = (
    await api.post("/v1/keys", workspace.adminKey, { ...fields, budget: { credits: "5", period: "Day" } })
  ).body;
  expect(key.budget).toEqual({ ...daily(5), used: 0, resets_at: "2032-03-18T00:00:00.000Z" });

  expect((await api.verify(key.secret, { cost: 5 })).status).toBe(200);
  const refused = await api.verify(key.secret);
  expect([refused.status, refused.headers.get("www-authenticate")]).toEqual([
    402,
    'Bearer error="budget_exceeded"',
  ]);
  expect(refused.body.error).toMatchObject({
    level: "key",
    resets_at: "2032-03-18T00:00:00.000Z",
    retryable: false,
  });
  expect((await api.get("/v1/balance", key.secret)).body.balance).toBe(995);
  expect((await api.get("/v1/me", key.secret)).body.budget.used).toBe(5);

  await api.patch(`/v1/keys/${key.id}`, workspace.adminKey, { budget: null });
  expect((await api.verify(key.secret, { cost: 4 })).body.error).toMatchObject({
    level: "project",
    resets_at: "2032-04-01T00:00:00.000Z",
  });
  const raised = await api.patch(`/v1/projects/${project.id}`, workspace.adminKey, { budget: monthly(9) });
  expect(raised.body).toMatchObject({ name: "Shop", budget: { credits: 9, used: 5 } });
  expect((await api.verify(key.secret, { cost: 4 })).status).toBe(200);
});

test.each([
  ["Europe/Berlin", "day", "2032-03-28T12:00Z", "2032-03-28T22:00Z"],
  ["Europe/Berlin", "day", "2032-10-31T12:00Z", "2032-10-31T23:00Z"],
  ["America/New_York", "week", "2032-03-10T12:00Z", "2032-03-15T04:00Z"],
  ["Asia/Kathmandu", "month", "2032-02-10T12:00Z", "2032-02-29T18:15Z"],
])("in %s, the %s around %s resets at %s", async (zone, period, time, reset) => {
  setTime(time);
  await updateWorkspace(owner, { time_zone: zone });
  const key = await makeKey(workspace, { budget: { credits: 2, period } });
  await spend(key, 2);
  expect(Date.parse((await budgetOf(key)).resets_at)).toBe(Date.parse(reset));
  clock.set(Date.parse(reset) - 1);
  expect(await spend(key, 1)).toBe("budget_exceeded");
  setTime(reset);
  expect((await budgetOf(key)).used).toBe(0);
  expect([await spend(key, 2), await spend(key, 1)]).toEqual(["ok", "budget_exceeded"]);
});

test("Postgres and Node agree on every period, also where the clocks change at midnight", async () => {
  const changes = {
    "America/Havana": ["2025-03-09", "2025-11-02"],
    "America/Santiago": ["2025-04-06", "2025-09-07"],
  };
  const cases = Object.entries({ ...changes, "Australia/Lord_Howe": ["2025-04-06"] }).flatMap(
    ([zone, days]) =>
      days.flatMap((day) =>
        PERIODS.flatMap((period) =>
          Array.from({ length: 96 }, (_, step) => ({
            zone,
            period,
            at: Date.parse(day) + (step - 32) * (HOUR_MS / 2),
          })),
        ),
      ),
  );
  const start = Prisma.raw(sqlFunction("period_start"));
  const found = await db().$queryRaw`
    SELECT ${start}(to_timestamp(at / 1000), period, zone) AS start, ${start}(to_timestamp(at / 1000), period, zone, 1) AS "end"
    FROM json_to_recordset(${JSON.stringify(cases)}::json) cases (zone text, period text, at bigint)`;
  for (const [index, { at, period, zone }] of cases.entries()) {
    const { start, end } = periodAround(at, period, zone);
    expect(found[index]).toEqual({ start: new Date(start), end: new Date(end) });
    expect(start <= at && at < end).toBe(true);
  }
});

test("a request that arrived before the reset and is decided after it counts in its own period", async () => {
  const key = await makeKey(workspace, { budget: daily(3) });
  await spend(key, 2);
  setTime("2032-03-18T00:00Z");
  await spend(key, 1);
  const late = async () => (await makeRequest(key, { at: "2032-03-17T23:59:59.999Z" })).outcome;
  expect([await late(), await late(), (await budgetOf(key)).used]).toEqual(["ok", "budget_exceeded", 1]);
});

test("a budget set mid-period counts what the period has spent, by replaced keys too and net of refunds", async () => {
  const old = await makeKey(workspace);
  await makeRequest(old, { cost: 100, at: "2032-02-29T23:59:59.999Z" });
  await makeRequest(old, { cost: 7, at: "2032-03-01T00:00Z" });
  await makeRequest(old, { cost: 50, outcome: "upstream_failed" });
  await rollUpUsage();
  const key = await rotateKey(owner, old.id);
  await spend(key, 2);
  expect((await updateKey(owner, key.id, { budget: monthly(10) })).budget.used).toBe(9);
  expect((await updateProject(owner, key.project_id, { budget: daily(10) })).budget.used).toBe(2);
  expect([await spend(old, 2), await spend(old, 1), await spend(key, 1)]).toEqual([
    "budget_exceeded",
    "ok",
    "budget_exceeded",
  ]);
});

test("a refund returns to the period that was charged", async () => {
  const project = await createProject(owner, { name: "Shop", budget: monthly(100) });
  const key = await makeKey(workspace, { budget: daily(5), project_id: project.id });
  const yesterday = await makeRequest(key, { cost: 5 });
  clock.set(Date.now() + DAY_MS);
  const today = await makeRequest(key, { cost: 5 });
  await refundCharge(yesterday.chargeId);
  expect([await spend(key, 1), (await budgetOf(project)).used]).toEqual(["budget_exceeded", 5]);
  await refundCharge(today.chargeId);
  expect(await spend(key, 5)).toBe("ok");
});

test("the replacement of a leaked key shares its budget and keeps its limits", async () => {
  const limits = { allowed_domains: ["example.com"], max_request_cost: 5, metadata: { client: "acme" } };
  const leaked = await makeKey(workspace, { budget: daily(5), ...limits });
  await spend(leaked, 4);
  await reportLeak({ tokens: [leaked.secret] }, "203.0.113.9");
  await drainQueue();
  const { replaced_by } = await getKey(owner, leaked.id);
  const { body: key } = await api.post(`/v1/keys/${replaced_by}/claim`, workspace.adminKey);
  expect(key).toMatchObject({ ...limits, budget: { used: 4 } });
  expect(await spend(key, 2)).toBe("budget_exceeded");
});

describe("nothing is minted by", () => {
  test("moving a key: its spend stays with the project where it was spent, and is refunded there", async () => {
    const [first, second] = [
      await createProject(owner, { name: "A" }),
      await createProject(owner, { name: "B" }),
    ];
    const key = await makeKey(workspace, { project_id: first.id });
    await makeRequest(key, { cost: 4, at: Date.now() - 2 * HOUR_MS });
    await rollUpUsage();
    const refunded = await makeRequest(key, { cost: 3 });
    await updateKey(owner, key.id, { project_id: second.id });
    await spend(key, 1);
    const recount = async () => {
      for (const budget of [null, daily(7)])
        for (const { id } of [first, second]) await updateProject(owner, id, { budget });
    };
    const used = async () => [(await budgetOf(first)).used, (await budgetOf(second)).used];

    await recount();
    expect(await used()).toEqual([7, 1]);
    await refundCharge(refunded.chargeId);
    expect(await used()).toEqual([4, 1]);
    await updateKey(owner, key.id, { project_id: first.id });
    await recount();
    expect(await used()).toEqual([4, 1]);
    expect([await spend(key, 4), await spend(key, 3)]).toEqual(["budget_exceeded", "ok"]);
  });

  test("changing the period, or removing the budget and setting it again", async () => {
    const key = await makeKey(workspace, { budget: daily(5) });
    await spend(key, 5);
    for (const budget of [{ credits: 5, period: "week" }, monthly(5), daily(5), null, daily(5)]) {
      await updateKey(owner, key.id, { budget });
      if (budget) expect(await spend(key, 1)).toBe("budget_exceeded");
    }
  });

  test("changing the time zone: the running period never ends sooner", async () => {
    const key = await makeKey(workspace, { budget: daily(5) });
    await updateProject(owner, key.project_id, { budget: monthly(100) });
    await makeRequest(key, { cost: 5, at: "2032-03-17T01:00Z" });
    const resetsIn = async (zone) => {
      await updateWorkspace(owner, { time_zone: zone });
      expect(await spend(key, 1)).toBe("budget_exceeded");
      return [(await budgetOf(key)).resets_at, (await budgetOf({ id: key.project_id })).resets_at];
    };
    // It is the 18th in Auckland already.
    expect(await resetsIn("Pacific/Auckland")).toEqual([
      "2032-03-18T00:00:00.000Z",
      "2032-04-01T00:00:00.000Z",
    ]);
    expect(await resetsIn("UTC")).toEqual(["2032-03-18T00:00:00.000Z", "2032-04-01T00:00:00.000Z"]);
    expect(await resetsIn("America/Los_Angeles")).toEqual([
      "2032-03-18T07:00:00.000Z",
      "2032-04-01T07:00:00.000Z",
    ]);
    await resetsIn("Asia/Tokyo");
    setTime("2032-03-18T07:00Z");
    expect(await spend(key, 5)).toBe("ok");
    expect((await budgetOf(key)).resets_at).toBe("2032-03-18T15:00:00.000Z");
  });

  test("hopping through the zones: three days give three budgets", async () => {
    const key = await makeKey(workspace, { budget: daily(1) });
    let admitted = 0;
    for (let hour = 0; hour < 72; hour += 4) {
      admitted += (await spend(key, 1)) === "ok";
      // The zone whose midnight is an hour away.
      const offset = ((35 - new Date().getUTCHours()) % 24) - 12;
      await updateWorkspace(owner, { time_zone: `Etc/GMT${offset > 0 ? "-" : "+"}${Math.abs(offset)}` });
      clock.set(Date.now() + 4 * HOUR_MS);
    }
    expect(admitted).toBe(3);
  });
});

test("an unused budget follows a new time zone at once, and a zone is read as people write it", async () => {
  const key = await makeKey(workspace, { budget: daily(5) });
  const set = (time_zone) => api.patch("/v1/workspace", workspace.adminKey, { time_zone });
  expect((await set(" america/new york ")).body.time_zone).toBe("America/New_York");
  expect((await set("asia/kolkata")).body.time_zone).toBe("Asia/Kolkata");
  expect((await budgetOf(key)).resets_at).toBe("2032-03-17T18:30:00.000Z");
  expect((await set("gmt")).body.time_zone).toBe("UTC");
  for (const zone of ["CET", "+02:00", "Mars/Olympus", ""])
    expect((await set(zone)).body.error.fields).toHaveProperty("time_zone");
});

test("owners hear at 80% and at 100%, once a period", async () => {
  const project = await createProject(owner, { name: "Shop", budget: monthly(25) });
  const key = await makeKey(workspace, { name: "Crawler", budget: daily(10), project_id: project.id });
  const told = new Set();
  const news = async () => {
    await drainQueue();
    const where = { workspaceId: workspace.id, type: { startsWith: "budget." }, id: { notIn: [...told] } };
    const notices = await db().notification.findMany({ where, orderBy: { title: "asc" } });
    for (const { id } of notices) told.add(id);
    return notices.map(({ title }) => title);
  };

  await spend(key, 7);
  expect(await news()).toEqual([]);
  await refundCharge((await makeRequest(key, { cost: 1 })).chargeId);
  await spend(key, 2);
  expect(await news()).toEqual(["The key Crawler has used 80% of its daily budget"]);
  await spend(key, 1);
  await spend(key, 1);
  expect(await news()).toEqual(["The key Crawler has reached its daily budget"]);

  clock.set(Date.now() + DAY_MS);
  await spend(key, 10);
  expect(await news()).toEqual([
    "The key Crawler has reached its daily budget",
    "The project Shop has used 80% of its monthly budget",
  ]);
  // Five credits are left, and no request of six will ever fill them.
  clock.set(Date.now() + DAY_MS);
  expect(await spend(key, 6)).toBe("budget_exceeded");
  expect(await news()).toEqual(["The project Shop has reached its monthly budget"]);
});

test("a key cannot loosen its own new limits, leave its project's budget, or raise that budget", async () => {
  const project = await createProject(owner, { name: "Shop", budget: daily(50) });
  const free = await createProject(owner, { name: "Free" });
  const limits = {
    budget: { credits: 10, period: "week" },
    allowed_domains: ["example.com"],
    max_request_cost: 5,
  };
  const key = await makeKey(workspace, { ...limits, project_id: project.id });
  const edit = async (change, path = `/v1/keys/${key.id}`) =>
    (await api.patch(path, key.secret, change)).status;

  for (const change of [
    ...[null, { credits: 11, period: "week" }, daily(10), monthly(10)].map((budget) => ({ budget })),
    ...[null, [], ["example.com", "example.org"]].map((allowed_domains) => ({ allowed_domains })),
    ...[null, 6].map((max_request_cost) => ({ max_request_cost })),
    { project_id: free.id },
  ]) {
    expect([change, await edit(change)]).toEqual([change, 403]);
  }
  expect(await edit({ budget: null }, `/v1/projects/${project.id}`)).toBe(403);
  expect(await edit({ budget: monthly(40) }, `/v1/projects/${project.id}`)).toBe(200);
  expect(
    await edit({
      budget: { credits: 9, period: "week" },
      allowed_domains: "shop.example.com",
      max_request_cost: 1,
    }),
  ).toBe(200);

  const developer = await makeMember(workspace, "developer");
  const theirs = await makeKey({ owner: developer }, { scopes: ["scrape"] });
  await updateKey(owner, theirs.id, { budget: daily(5) });
  await expect(updateKey(developer, theirs.id, { budget: null })).rejects.toMatchObject({
    code: "forbidden",
  });
});
