import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { pricing } from "@/lib/base/config/pricing";
import { db, transaction } from "@/lib/base/db/client";
import { DAY_MS, HOUR_MS } from "@/lib/base/time/durations";
import { newRequestId, requestTime } from "@/lib/base/tracing/request-id";
import { toRequestRow } from "@/lib/features/admission/admit";
import { ratesFor, requestsLeft } from "@/lib/features/admission/rate-rules";
import { admitByRules, refundByRules, spentInPeriod } from "@/lib/features/admission/rules";
import { BatchSender } from "@/lib/features/admission/send-batch";
import { periodAround, PERIODS } from "@/lib/features/budgets/periods";
import { getKey } from "@/lib/features/keys/read-keys";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { readToken } from "@/lib/features/keys/token";
import { updateKey } from "@/lib/features/keys/update-key";
import { postEntry } from "@/lib/features/ledger/post-entry";
import { reconcile } from "@/lib/features/ledger/reconcile";
import { readWallet } from "@/lib/features/ledger/wallet";
import { createProject, getProject } from "@/lib/features/workspaces/projects";
import { updateWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { settableClock } from "@/test/support/clock";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

const RUNS = Number(process.env.ADMISSION_RUNS ?? 30);
// A Saturday, the day before Berlin's clocks change. A week and a month end within five days.
const START = Date.parse("2032-03-27T21:59:59.900Z");

const sender = new BatchSender(() => new Date());
afterAll(() => sender.close());

const rarely = fc.integer({ min: 0, max: 11 }).map((n) => n === 3);
const sometimes = (values) => fc.option(values, { freq: 2 });
const budgetShape = sometimes(fc.record({ credits: fc.nat(25), period: fc.constantFrom(...PERIODS) }));
const keyShape = fc.record({
  workspace: fc.nat(1),
  mode: fc.constantFrom("live", "live", "live", "test"),
  scopes: fc.constantFrom(["scrape"], ["scrape", "billing", "admin"], ["scrape", "billing", "admin"]),
  allowlist: fc.constantFrom([], [], [], ["203.0.113.0/24"], ["2001:db8::/32", "198.51.100.9/32"]),
  allowedDomains: fc.constantFrom([], [], ["example.com"], ["shop.example.com", "example.org"]),
  maxRequestCost: fc.constantFrom(null, null, 4),
  ceiling: fc.option(fc.nat(60), { freq: 2 }),
  budget: budgetShape,
  rateLimit: sometimes(
    fc.record({ limit: fc.integer({ min: 1, max: 9 }), window_seconds: fc.constantFrom(1, 7, 3600) }),
  ),
  revoked: rarely,
  expiresIn: fc.constantFrom(null, null, null, 100, DAY_MS),
  disabled: rarely,
  rotated: fc.boolean(),
});
const workspaceShape = fc.record({
  plan: fc.constantFrom("free", "free", "enterprise"),
  planCredits: fc.nat(20),
  bought: fc.integer({ min: -8, max: 120 }),
  timeZone: fc.constantFrom("UTC", "Europe/Berlin", "Europe/Athens", "Asia/Kathmandu"),
  budgets: fc.tuple(budgetShape, budgetShape),
  suspended: rarely,
});
const requestShape = fc.record({
  key: fc.nat(50),
  scope: fc.constantFrom("scrape", "scrape", "scrape", "admin", "billing", "any"),
  metered: fc.boolean(),
  rated: rarely.map((no) => !no),
  ip: fc.constantFrom("203.0.113.7", "198.51.100.9", "2001:db8::1"),
  domain: fc.constantFrom(undefined, "example.com", "eu.shop.example.com", "notexample.com"),
  cost: fc.nat(6),
  paid: fc.constantFrom(undefined, undefined, 2),
  copies: fc.constantFrom(1, 1, 1, 1, 2, 22),
  /** In how many batches' time it is refunded, and then once more. */
  refundAfter: fc.constantFrom(null, null, 1, 2),
});
const batchShape = fc.record({
  wait: fc.constantFrom(0, 49, 50, 100, 1000, HOUR_MS, 2 * HOUR_MS, DAY_MS, 4 * DAY_MS),
  moves: fc.option(fc.nat(50), { freq: 2 }),
  requests: fc.array(requestShape, { minLength: 3, maxLength: 10 }),
});
const history = fc.record({
  workspaces: fc.tuple(workspaceShape, workspaceShape),
  keys: fc.array(keyShape, { minLength: 2, maxLength: 4 }),
  batches: fc.array(batchShape, { minLength: 4, maxLength: 6 }),
});

const budgetState = (budget) => budget && { ...budget, spent: new Map() };

async function makeWorkspaceState({ plan, planCredits, bought, timeZone, budgets, suspended }) {
  const { id, owner } = await makeWorkspace({ plan, credits: 0 });
  await updateWorkspace(owner, { time_zone: timeZone });
  const entry = { workspaceId: id, description: "Credits" };
  await transaction(async (tx) => {
    await postEntry(tx, { ...entry, kind: "plan", credits: planCredits });
    await postEntry(tx, { ...entry, kind: "grant", credits: bought });
  });
  const projects = [];
  for (const [index, budget] of budgets.entries()) {
    const project = await createProject(owner, { name: `Project ${index}`, budget });
    projects.push({ id: project.id, budget: budgetState(budget) });
  }
  const planRate = pricing().plans[plan].requests_per_second;
  const wallet = await readWallet(db(), id);
  return { ...wallet, id, owner, projects, planRate, timeZone, suspended, allowances: new Map() };
}

async function makeKeyStates(shape, workspace) {
  const [project] = workspace.projects;
  const first = await makeKey(workspace, {
    mode: shape.mode,
    scopes: shape.scopes,
    project_id: project.id,
    ip_allowlist: shape.allowlist,
    allowed_domains: shape.allowedDomains,
    max_request_cost: shape.maxRequestCost,
    credit_ceiling: shape.ceiling,
    budget: shape.budget,
    rate_limit: shape.rateLimit,
  });
  const second = shape.rotated && (await rotateKey(workspace.owner, first.id));
  const ended = {
    revokedAt: shape.revoked ? START : null,
    expiresAt: shape.expiresIn && START + shape.expiresIn,
  };
  const date = (time) => time && new Date(time);
  await db().apiKey.update({
    where: { id: first.id },
    data: {
      revokedAt: date(ended.revokedAt),
      expiresAt: date(ended.expiresAt),
      disabledAt: shape.disabled ? new Date() : null,
    },
  });
  const family = {
    ceiling: shape.ceiling,
    used: 0,
    budget: budgetState(shape.budget),
    allowances: new Map(),
  };
  const shared = { ...shape, workspace, project, family };
  const successor = { ...shared, revokedAt: null, expiresAt: null, disabled: false, stored: second };
  return [{ ...shared, ...ended, stored: first }, ...(second ? [successor] : [])];
}

async function moveKey(key) {
  if (key.revokedAt) return;
  key.project = key.workspace.projects.find((project) => project !== key.project);
  await updateKey(key.workspace.owner, key.stored.id, { project_id: key.project.id });
}

/** What the model says of a request, in the terms of the SQL's decision. */
function decideByRules(key, request) {
  const { charge, outcome, level } = admitByRules(key, request);
  const reachedRates = ["ok", "rate_limited", "key_ceiling_exceeded", "budget_exceeded", "workspace_balance"];
  const left = reachedRates.includes(outcome)
    ? ratesFor(key, request).map((rate) => requestsLeft(rate, request.at))
    : [];
  const remaining = left.length > 0 ? Math.min(...left) : undefined;
  return {
    charge,
    decision: { outcome, level, remaining, charged: charge?.credits ?? 0, balance: key.workspace.balance },
  };
}

function expectedBudget(budget, { timeZone }) {
  if (!budget) return null;
  const { credits, period } = budget;
  const resets_at = new Date(periodAround(Date.now(), period, timeZone).end).toISOString();
  return { credits, period, used: spentInPeriod(budget, Date.now(), timeZone), resets_at };
}

test(
  "the SQL decides, charges and refunds exactly as the stated rules do",
  { timeout: 600_000 },
  async () => {
    const clock = settableClock();
    clock.freeze();
    const seen = new Set();
    const property = fc.asyncProperty(history, async (shape) => {
      clock.set(START);
      const workspaces = await Promise.all(shape.workspaces.map(makeWorkspaceState));
      const keys = (
        await Promise.all(shape.keys.map((key) => makeKeyStates(key, workspaces[key.workspace])))
      ).flat();
      const suspended = workspaces.filter((workspace) => workspace.suspended).map(({ id }) => id);
      await db().wallet.updateMany({
        where: { workspaceId: { in: suspended } },
        data: { suspendedAt: new Date() },
      });

      const refunds = [];
      for (const [turn, { wait, moves, requests: shapes }] of shape.batches.entries()) {
        clock.set(Date.now() + wait);
        if (moves !== null && suspended.length === 0) await moveKey(keys[moves % keys.length]);
        const due = refunds.filter(({ from }) => from === turn || from + 1 === turn);
        const requests = shapes
          .flatMap((request) => Array(request.copies).fill(request))
          .map((request) => ({
            ...request,
            key: keys[request.key % keys.length],
            id: newRequestId(),
            at: Date.now(),
          }));
        const { result, error } = await sender.send(
          requests.map((request) =>
            toRequestRow(
              { ...request, key: readToken(request.key.stored.secret), endpoint: "rules" },
              { kind: "ok" },
              false,
            ),
          ),
          due.map(({ id, charge }) => ({
            id,
            at_ms: requestTime(id),
            key_id: charge.key.stored.id,
            refund: true,
            even_if_settled: true,
          })),
          1000,
        );
        sender.rest();
        if (error) throw error;

        for (const { charge } of due) refundByRules(charge);
        for (const [index, request] of requests.entries()) {
          const { charge, decision } = decideByRules(request.key, request);
          const { outcome, detail, rate, charged, balance } = result.decisions[index];
          expect({ outcome, level: detail?.level, remaining: rate?.remaining, charged, balance }).toEqual(
            decision,
          );
          seen.add(decision.level ?? outcome);
          if (outcome === "rate_limited")
            seen.add(request.key.rateLimit ? "own rate" : `${request.key.mode} rate`);
          if (charge && request.refundAfter)
            refunds.push({ id: request.id, charge, from: turn + request.refundAfter });
        }
      }

      for (const workspace of workspaces) {
        const { id, owner, balance, planCredits } = workspace;
        expect(await readWallet(db(), id)).toMatchObject({ balance, planCredits });
        for (const project of workspace.projects) {
          expect((await getProject(owner, project.id)).budget).toEqual(
            expectedBudget(project.budget, workspace),
          );
        }
      }
      for (const { workspace, stored, family } of keys) {
        const budget = expectedBudget(family.budget, workspace);
        expect(await getKey(workspace.owner, stored.id)).toMatchObject({ credits_used: family.used, budget });
      }
    });
    await fc.assert(property, { seed: 20_261_220, numRuns: RUNS, endOnFailure: true });

    expect([...seen].sort()).toEqual(
      [
        ...[
          "ok",
          "revoked",
          "expired",
          "disabled",
          "workspace_suspended",
          "unauthorized_ip",
          "insufficient_scope",
        ],
        ...["domain_not_allowed", "cost_not_allowed", "rate_limited", "own rate", "live rate", "test rate"],
        ...["key_ceiling_exceeded", "key", "project", "workspace_balance"],
      ].sort(),
    );
    expect((await reconcile()).differences).toEqual([]);
  },
);
