import { beforeAll, expect, test } from "vitest";
import { systemActor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listStatements } from "@/lib/features/billing/statements/read-statement";
import { seedSample } from "@/lib/features/demo/seed-sample";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { listKeys } from "@/lib/features/keys/read-keys";
import { getLeak, listOpenLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { drainQueue } from "@/test/support/jobs";
import { DAY, MINUTE } from "@/test/support/made-up-traffic";

const RealDate = Date;
let actor;

beforeAll(async () => {
  actor = systemActor((await seedSample()).workspaceId, "test");
}, 300_000);

test("the workspace is marked as a sample, its books balance, and the clock is given back", async () => {
  expect(await db().workspace.findMany()).toMatchObject([{ isSample: true }]);
  expect(await reconcile()).toEqual({ workspaces: 1, differences: [] });
  expect((await db().wallet.findFirstOrThrow()).balance).toBeGreaterThan(50_000n);
  expect(Date).toBe(RealDate);
});

test("it has sample invoices, and closed statements that lead up to its balance", async () => {
  const { data: invoices } = await listInvoices(actor);
  expect(invoices.map(({ number }) => number)).toEqual([5, 4, 3, 2, 1].map((place) => `SAMPLE-000${place}`));
  const [current, ...closed] = await listStatements(actor);
  expect(current.closing_balance).toBe(Number((await db().wallet.findFirstOrThrow()).balance));
  expect(closed.filter(({ spent }) => spent > 0).length).toBeGreaterThanOrEqual(2);
});

test("each of 90 days has usage, and the request log agrees with it", async () => {
  const days = await db().$queryRaw<{ counted: number[]; logged: number[] | null }[]>`
    SELECT counted, logged FROM (
      SELECT start::date AS day, ARRAY[sum(requests), sum(credits)]::int[] AS counted FROM usage_quarter_hours GROUP BY 1
    ) usage FULL JOIN (
      SELECT created_at::date AS day, ARRAY[count(*), sum(cost - refunded)]::int[] AS logged FROM request_log GROUP BY 1
    ) log USING (day) ORDER BY day DESC`;
  expect(days.length).toBeGreaterThanOrEqual(90);
  for (const { counted, logged } of days.slice(0, 7)) expect(logged).toEqual(counted);
});

test("there are keys in every state, one being rotated, one near its ceiling and one about to expire", async () => {
  const { data: keys } = await listKeys(actor, { mode: "live", limit: 100 });
  expect(new Set(keys.map((key) => key.status))).toEqual(
    new Set(["active", "disabled", "expired", "revoked", "unclaimed"]),
  );
  const active = keys.filter((key) => key.status === "active");
  const old = active.find((key) => key.replaced_by);
  expect(active.find((key) => key.id === old.replaced_by).last_used_at).not.toBeNull();
  const capped = active.find((key) => key.credit_ceiling);
  expect(capped.credits_used / capped.credit_ceiling).toSatisfy((share) => share > 0.8 && share < 1);
  expect(Date.parse(active.find((key) => key.expires_at).expires_at) - Date.now()).toBeLessThan(7 * DAY);
});

test("the leak was found in the package, after strangers had used the key", async () => {
  expect(await listOpenLeaks(actor)).toHaveLength(1);
  const leak = await db().leak.findFirstOrThrow({
    where: { resolvedAt: null },
    include: { sightings: true },
  });
  expect(leak).toMatchObject({
    response: "revoked",
    sightings: [{ line: 3, path: expect.stringContaining(".env") }],
  });
  const between = { gt: leak.sightings[0].publishedAt, lt: leak.createdAt };
  const { keyId } = leak;
  expect(
    await db().requestLog.count({ where: { keyId, ip: "192.0.2.77", createdAt: between } }),
  ).toBeGreaterThan(0);
  expect(
    await db().requestLog.count({ where: { keyId, outcome: "ok", createdAt: { gt: leak.createdAt } } }),
  ).toBe(0);
});

test("an earlier leak's replacement was delivered, and both servers picked it up", async () => {
  const { id } = await db().leak.findFirstOrThrow({ where: { resolvedAt: { not: null } } });
  expect((await getLeak(actor, id)).recovery).toMatchObject({
    deliveries: [{ kind: "vault", status: "delivered" }],
    callers: [{ status: "moved" }, { status: "moved" }],
  });
});

test("every role has a member, and the audit log goes back to the first day", async () => {
  const members = await db().membership.findMany({ orderBy: { role: "asc" } });
  expect(members.map(({ role }) => role)).toEqual(["owner", "developer", "viewer"]);
  const first = await db().auditEntry.findFirstOrThrow({ orderBy: { createdAt: "asc" } });
  expect(Date.now() - first.createdAt.getTime()).toBeGreaterThan(100 * DAY);
});

test("the worker finishes the job and has no mail to print; hours without traffic raise no alert", async () => {
  expect((await drainQueue()).filter(({ error }) => error)).toEqual([]);
  expect(await db().batch.findMany()).toMatchObject([{ status: "completed" }]);
  expect(await warnOfExpiry()).toBe(0);
  for (let minutes = 0; minutes <= 95; minutes += 19) {
    expect(await runMonitors(new Date(Date.now() + minutes * MINUTE))).toMatchObject({
      started: 0,
      failures: 0,
    });
  }
  expect(await db().delivery.count()).toBe(0);
  const alerts = await db().monitorAlert.findMany({ orderBy: { createdAt: "asc" } });
  expect(alerts.map(({ kind, ending }) => [kind, ending])).toEqual([
    ["error_rate", "recovered"],
    ["ceiling_near", null],
  ]);
});
