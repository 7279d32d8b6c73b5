import { expect, test, vi } from "vitest";
import { admit } from "@/lib/features/admission/admit";
import { Charge } from "@/lib/features/admission/charge";
import { refundAbandoned } from "@/lib/features/admission/refund-abandoned";
import { chargeIdOf, newRequestId } from "@/lib/base/tracing/request-id";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { getKey } from "@/lib/features/keys/read-keys";
import { readToken } from "@/lib/features/keys/token";
import { pruneRequestLog } from "@/lib/features/ledger/prune-request-log";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { balanceOf, makeKey, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();
const refund = (chargeId) => api.post("/v1/service/refund", SERVICE_TOKEN, { charge_id: chargeId });
const request = (secret, fields = {}) => ({
  key: readToken(secret),
  scope: "scrape",
  ip: null,
  cost: 5,
  endpoint: "work",
  ...fields,
});

async function usageByOutcome(workspace) {
  const sums = await db().usageBucket.groupBy({
    by: "outcome",
    where: { workspaceId: workspace.id },
    _sum: { requests: true, credits: true },
  });
  return Object.fromEntries(
    sums
      .filter(({ _sum }) => _sum.requests)
      .map(({ outcome, _sum }) => [outcome, [_sum.requests, _sum.credits].map(Number)]),
  );
}

test("twenty concurrent refunds of one charge return it once, to the balance and the ceiling", async () => {
  const workspace = await makeWorkspace({ credits: 10 });
  const key = await makeKey(workspace, { credit_ceiling: 7 });
  const { body } = await api.verify(key.secret, { cost: 7 });

  const replies = await Promise.all(Array.from({ length: 20 }, () => refund(body.charge_id)));
  expect(replies.map((reply) => [reply.status, reply.body.balance])).toEqual(Array(20).fill([200, 10]));
  expect(replies.filter((reply) => !reply.body.already_refunded)).toHaveLength(1);
  expect((await getKey(workspace.owner, key.id)).credits_used).toBe(0);
  expect((await api.verify(key.secret, { cost: 7 })).status).toBe(200);
});

test("an unknown charge is not found", async () => {
  const key = await makeKey(await makeWorkspace());
  for (const id of [
    "ch_1",
    chargeIdOf({ keyId: key.id, id: newRequestId() }),
    `ch_abcdef${"f".repeat(32)}`,
  ]) {
    expect((await refund(id)).body.error.code).toBe("not_found");
  }
});

test("work that fails is refunded with its billed retries, and work that succeeds is not", async () => {
  const workspace = await makeWorkspace({ credits: 100 });
  const [good, bad] = await Promise.all([1, 2].map(() => Charge.open(request(workspace.adminKey), 1000)));
  await bad.addRetry(10);
  expect(await balanceOf(workspace)).toBe(80);

  const startedAt = performance.now();
  vi.spyOn(performance, "now")
    .mockReturnValueOnce(startedAt - 120.4)
    .mockReturnValueOnce(startedAt);
  good.startClock();
  await good.settle({ outcome: "ok", httpStatus: 200 });
  await bad.settle({ outcome: "upstream_failed" });
  await good.settle({ outcome: "upstream_failed" });
  expect(await balanceOf(workspace)).toBe(95);
  expect(await usageByOutcome(workspace)).toEqual({ ok: [1, 5], upstream_failed: [2, 0] });
  expect(await db().requestLog.findFirst({ where: { id: good.admission.id } })).toMatchObject({
    latencyMs: 120,
    httpStatus: 200,
  });
});

test("a charge that nobody settles is refunded once its time is up", async () => {
  const workspace = await makeWorkspace({ credits: 100 });
  const charge = await Charge.open(request(workspace.adminKey), 1000);
  expect(await refundAbandoned()).toBe(0);
  expect(await refundAbandoned(new Date(Date.now() + 120_000))).toBe(1);
  await charge.settle({ outcome: "ok" });
  expect(await balanceOf(workspace)).toBe(100);
  expect(await usageByOutcome(workspace)).toEqual({ unavailable: [1, 0] });
});

test("pruning folds old charges into the ledger, and reconcile still proves the balance", async () => {
  const workspace = await makeWorkspace({ credits: 100 });
  const chargeAt = (daysAgo) =>
    admit(request(workspace.adminKey, { id: newRequestId(Date.now() - daysAgo * DAY_MS) }));
  const [old, refunded] = await Promise.all([40, 40, 31, 29, 0].map(chargeAt));
  await refund(chargeIdOf(refunded));

  await Promise.all([pruneRequestLog(), pruneRequestLog()]);
  expect(await db().requestLog.count({ where: { workspaceId: workspace.id } })).toBe(2);
  const folded = await db().ledgerEntry.findMany({ where: { workspaceId: workspace.id, kind: "usage" } });
  expect(folded.map((entry) => entry.credits)).toEqual([-5n, -5n]);
  expect((await refund(chargeIdOf(old))).status).toBe(404);
  expect(await balanceOf(workspace)).toBe(80);
  expect((await reconcile()).differences).toEqual([]);
});

test("the ledger cannot be rewritten", async () => {
  await expect(db().ledgerEntry.updateMany({ data: { credits: 1 } })).rejects.toThrow(/append-only/);
  await expect(db().ledgerEntry.deleteMany()).rejects.toThrow(/append-only/);
});

test("reconcile names each figure that is off", async () => {
  const workspace = await makeWorkspace({ credits: 100 });
  const { id } = await admit(request(workspace.adminKey));
  await db().requestLog.updateMany({ where: { id }, data: { cost: 6 } });
  expect((await reconcile()).differences).toEqual([
    { workspace_id: workspace.id, figure: "balance", stored: 95, expected: 94 },
    { workspace_id: workspace.id, figure: "key_spend", stored: 5, expected: 6 },
    { workspace_id: workspace.id, figure: "usage", stored: 5, expected: 6 },
  ]);
});
