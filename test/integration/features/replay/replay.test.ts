import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { describeReplay } from "@/components/keys/describe-replay";
import { db } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { newRequestId } from "@/lib/base/tracing/request-id";
import { toRequestRow } from "@/lib/features/admission/admit";
import { BatchSender } from "@/lib/features/admission/send-batch";
import { settle } from "@/lib/features/admission/settle";
import { PERIODS } from "@/lib/features/budgets/periods";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { readToken } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { MAX_REPLAYED_REQUESTS } from "@/lib/features/replay/read-log";
import { replayChange } from "@/lib/features/replay/replay-change";
import { updateWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { settableClock } from "@/test/support/clock";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { useSdk } from "@/test/support/sdk";
import { makeRequest } from "@/test/support/usage";

const RUNS = Number(process.env.REPLAY_RUNS ?? 25);
// The day before Berlin's clocks change. A week and a month end within five days.
const START = Date.parse("2032-03-27T21:59:59.900Z");

const connect = useSdk();
// Rates otherwise go by the database's clock, which a test cannot set.
const sender = new BatchSender(() => new Date());
afterAll(() => sender.close());

const LIMITS = {
  scopes: fc.constantFrom(["scrape"], ["serp"]),
  ip_allowlist: fc.constantFrom(["203.0.113.0/24"], ["2001:db8::/32", "203.0.113.7"]),
  allowed_domains: fc.constantFrom(["example.com"], ["shop.example.com", "notexample.com"]),
  max_request_cost: fc.integer({ min: 3, max: 6 }),
  rate_limit: fc.record({
    limit: fc.integer({ min: 1, max: 3 }),
    window_seconds: fc.constantFrom(1, 7, 3600),
  }),
  credit_ceiling: fc.nat(40),
  budget: fc.record({ credits: fc.nat(15), period: fc.constantFrom(...PERIODS) }),
};
const change = fc
  .tuple(fc.record(LIMITS), fc.subarray(Object.keys(LIMITS), { minLength: 1, maxLength: 3 }))
  .map(([limits, chosen]) => Object.fromEntries(chosen.map((field) => [field, limits[field]])));
const call = fc.record({
  wait: fc.constantFrom(1, 1, 300, 1000, HOUR_MS, DAY_MS),
  withOldKey: fc.constantFrom(false, false, false, true),
  scope: fc.constantFrom("scrape", "scrape", "serp"),
  ip: fc.constantFrom("203.0.113.7", "198.51.100.9", "2001:db8::1"),
  domain: fc.constantFrom("example.com", "eu.shop.example.com", "notexample.com"),
  cost: fc.nat(5),
  outcome: fc.constantFrom("ok", "ok", "ok", "upstream_failed"),
  kind: fc.constantFrom("plain", "plain", "plain", "retried", "item"),
});

/** The code of the refusal, if there is one. */
async function refusalOf(key, { outcome, ...request }) {
  const id = newRequestId();
  const asked = {
    endpoint: "/v1/scrape",
    target: request.domain,
    ...request,
    id,
    key: readToken(key.secret),
  };
  const { result, error } = await sender.send(
    [toRequestRow(asked, { kind: "pending", settleWithinMs: HOUR_MS }, false)],
    [],
    1000,
  );
  sender.rest();
  if (error) throw error;
  if (result.decisions[0].outcome !== "pending") return result.decisions[0].outcome;
  await settle({ id, keyId: key.id, outcome });
}

/** Sends the calls through real admission, and returns what was refused. */
async function send(clock, [oldKey, newKey], calls) {
  const refused = [];
  let at = START;
  for (const { wait, withOldKey, kind, ...request } of calls) {
    const first = kind === "item" ? { rated: false, batchId: "job_replayed" } : {};
    const retry = { endpoint: "/v1/scrape (retry)", rated: false, paid: request.cost };
    at += wait + 1;
    for (const [part, fields] of (kind === "retried" ? [first, retry] : [first]).entries()) {
      clock.set(at + part);
      const code = await refusalOf(withOldKey ? oldKey : newKey, { ...request, ...fields });
      if (!code) continue;
      refused.push({ created_at: new Date().toISOString(), code });
      break;
    }
  }
  clock.set(at + 2);
  return refused;
}

test(
  "a replay refuses the same requests as really applying the limits to the same traffic",
  { timeout: 600_000 },
  async () => {
    const clock = settableClock();
    clock.freeze();
    clock.set(START);
    const workspace = await makeWorkspace({ credits: 1_000_000 });
    const { owner } = workspace;
    await updateWorkspace(owner, { time_zone: "Europe/Berlin" });
    async function rotatedKey() {
      const key = await makeKey(workspace);
      return [key, await rotateKey(owner, key.id)];
    }
    const seen = new Set();
    const property = fc.asyncProperty(
      change,
      fc.array(call, { minLength: 8, maxLength: 12 }),
      async (limits, calls) => {
        clock.set(START);
        const [free, limited] = [await rotatedKey(), await rotatedKey()];
        await updateKey(owner, limited[1].id, limits);
        const refused = await send(clock, limited, calls);
        expect(await send(clock, free, calls)).toEqual([]);

        const replay = await replayChange(owner, free[1].id, limits);
        const byCode = {};
        for (const { code } of refused) byCode[code] = (byCode[code] ?? 0) + 1;
        expect([replay.refused, replay.by_code]).toEqual([refused.length, byCode]);
        expect(replay.examples).toMatchObject(refused.toReversed().slice(0, 10));
        for (const { code } of refused) seen.add(code);
      },
    );
    await fc.assert(property, { numRuns: RUNS, seed: 16, endOnFailure: true });
    expect(seen.size, "each limit refused something").toBe(Object.keys(LIMITS).length);
  },
);

test("it saves nothing, names the cause, and leaves out what was refused at the time", async () => {
  const { hd, workspace } = await connect();
  const key = await makeKey(workspace, { scopes: ["scrape"] });
  await makeRequest(key, { ip: "198.51.100.9" });
  await makeRequest(key, { scope: "serp" });
  const { traceId } = await makeRequest(key, { outcome: "upstream_failed" });
  await makeRequest(await makeKey(workspace));

  const replay = await hd.keys.replay(key.id, { ip_allowlist: ["198.51.100.0/24"] });
  expect(replay).toMatchObject({
    complete: true,
    already_refused: 1,
    by_code: { unauthorized_ip: 1 },
    examples: [{ trace_id: traceId }],
  });
  expect(describeReplay(replay)).toBe(
    "This would have refused 1 of 2 requests in the last 30 days, from 203.0.113.7.",
  );
  expect((await getKey(workspace.owner, key.id)).ip_allowlist).toEqual([]);
  expect(await hd.keys.replay(key.id, { disabled: true })).toMatchObject({ by_code: { disabled: 2 } });
  expect(await hd.keys.replay(key.id, { name: "Other", budget: null })).toMatchObject({
    requests: 2,
    refused: 0,
  });
  await expect(hd.keys.replay(key.id, { ip_allowlist: ["010.0.0.1"] })).rejects.toMatchObject({
    code: "invalid_request",
  });
});

test("of a long log it reads the newest part, says so, and counts what was spent before that", async () => {
  const clock = settableClock();
  clock.freeze();
  clock.set(Date.parse("2032-03-17T14:00Z"));
  const workspace = await makeWorkspace();
  const key = await makeKey(workspace);
  await makeRequest(key, { cost: 8 });
  await db().$executeRaw`
    INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost, plan_cost, domain)
    SELECT md5(n::text), created_at + n * interval '1 millisecond', workspace_id, mode, key_id, scope, endpoint, metered, 'ok', 0, 0, ''
    FROM request_log, generate_series(1, ${MAX_REPLAYED_REQUESTS}::int) n WHERE key_id = ${key.id}`;
  clock.set(Date.now() + HOUR_MS);
  await makeRequest(key, { cost: 3 });

  const tried = (limits) => replayChange(workspace.owner, key.id, limits);
  const replay = await tried({ budget: { credits: 10, period: "day" } });
  expect(replay).toMatchObject({
    complete: false,
    from: "2032-03-17T14:00:00.002Z",
    by_code: { budget_exceeded: 1 },
  });
  expect(describeReplay(replay)).toBe(
    "This would have refused 1 of the newest 50,000 requests, over the budget.",
  );
  expect((await tried({ credit_ceiling: 10 })).by_code).toEqual({ key_ceiling_exceeded: 1 });
}, 60_000);
