import type { Mode } from "@/lib/base/input/fields";
import { networkMatcher } from "@/lib/base/network/address";
import type { Budget } from "@/lib/features/budgets/budget-view";
import { periodAround } from "@/lib/features/budgets/periods";
import { isHostAllowed } from "./allowed-domains";
import {
  ratesFor,
  takeFrom,
  waitFor,
  type RatedKey,
  type RatedRequest,
  type RatedWorkspace,
} from "./rate-rules";

// The rules of admission as plain functions of plain state, with time passed in: no database and no clock. Live requests
// are decided by sql/decide-requests.sql, which a property test holds to these. Times are in epoch milliseconds.

/** A budget, with what was spent in each period, by the period's start. */
export interface BudgetState extends Budget {
  spent: Map<number, number>;
}

export interface WorkspaceState extends RatedWorkspace {
  balance: number;
  planCredits: number;
  suspended: boolean;
  timeZone: string;
}

export interface KeyState extends RatedKey {
  mode: Mode;
  scopes: readonly string[];
  allowlist: readonly string[];
  allowedDomains: readonly string[];
  maxRequestCost: number | null;
  revokedAt: number | null;
  expiresAt: number | null;
  disabled: boolean;
  /** Shared by a key and its replacements. */
  family: RatedKey["family"] & { ceiling: number | null; used: number; budget: BudgetState | null };
  project: { budget: BudgetState | null };
  workspace: WorkspaceState;
}

export interface RuledRequest extends RatedRequest {
  at: number;
  ip: string | null;
  cost: number;
  /** What was charged already, when `cost` is for a retry. */
  paid?: number;
  domain?: string;
}

export interface RuledCharge {
  key: KeyState;
  credits: number;
  planCredits: number;
  /** The budgets that were charged, and the period of each. */
  periods: { budget: BudgetState; start: number }[];
  refunded: boolean;
}

export interface Refusal {
  outcome: string;
  /** Whose budget, with `budget_exceeded`. */
  level?: "key" | "project";
}

const matchers = new WeakMap<readonly string[], (address: string) => boolean>();
const lastPeriods = new WeakMap<BudgetState, { start: number; end: number }>();

function isListed(allowlist: readonly string[], ip: string | null): boolean {
  const matches = matchers.get(allowlist) ?? networkMatcher(allowlist);
  matchers.set(allowlist, matches);
  return ip !== null && matches(ip);
}

/** Calendar arithmetic is slow, and the next request is nearly always in the same period. */
function periodStart(budget: BudgetState, at: number, zone: string): number {
  const last = lastPeriods.get(budget);
  const period = last && at >= last.start && at < last.end ? last : periodAround(at, budget.period, zone);
  lastPeriods.set(budget, period);
  return period.start;
}

export function spentInPeriod(budget: BudgetState, at: number, zone: string): number {
  return budget.spent.get(periodStart(budget, at, zone)) ?? 0;
}

function costOf(key: KeyState, request: RuledRequest): number {
  return key.mode === "live" ? request.cost : 0;
}

/** Why the request is refused, in the order that the checks run; or null. */
export function refusalByRules(key: KeyState, request: RuledRequest): Refusal | null {
  const { family, project, workspace } = key;
  const { at, scope } = request;
  const cost = costOf(key, request);
  const wouldPass = (budget: BudgetState | null): boolean =>
    budget !== null && cost > 0 && spentInPeriod(budget, at, workspace.timeZone) + cost > budget.credits;

  if (key.revokedAt !== null && key.revokedAt <= at) return { outcome: "revoked" };
  if (key.expiresAt !== null && key.expiresAt <= at) return { outcome: "expired" };
  if (key.disabled) return { outcome: "disabled" };
  if (workspace.suspended) return { outcome: "workspace_suspended" };
  if (key.allowlist.length > 0 && !isListed(key.allowlist, request.ip)) return { outcome: "unauthorized_ip" };
  if (scope !== "any" && !key.scopes.includes(scope)) return { outcome: "insufficient_scope" };
  if (request.domain && !isHostAllowed(request.domain, key.allowedDomains))
    return { outcome: "domain_not_allowed" };
  if (cost + (request.paid ?? 0) > (key.maxRequestCost ?? Infinity)) return { outcome: "cost_not_allowed" };
  if (ratesFor(key, request).some((rate) => waitFor(rate, at) > 0)) return { outcome: "rate_limited" };
  // A ceiling that has been reached stops free requests too.
  if (family.used + Math.max(cost, 1) > (family.ceiling ?? Infinity))
    return { outcome: "key_ceiling_exceeded" };
  if (wouldPass(family.budget)) return { outcome: "budget_exceeded", level: "key" };
  if (wouldPass(project.budget)) return { outcome: "budget_exceeded", level: "project" };
  if (cost > 0 && cost > workspace.balance) return { outcome: "workspace_balance" };
  return null;
}

function move({ key, credits, planCredits, periods }: RuledCharge, sign: 1 | -1): void {
  key.workspace.balance -= sign * credits;
  key.workspace.planCredits -= sign * planCredits;
  key.family.used += sign * credits;
  for (const { budget, start } of periods)
    budget.spent.set(start, (budget.spent.get(start) ?? 0) + sign * credits);
}

/** Applies one request to the state. A refusal changes nothing, and plan credits are spent first. */
export function admitByRules(
  key: KeyState,
  request: RuledRequest,
): Refusal | { outcome: "ok"; charge: RuledCharge } {
  const refusal = refusalByRules(key, request);
  if (refusal) return refusal;
  for (const rate of ratesFor(key, request)) takeFrom(rate, request.at);
  const credits = costOf(key, request);
  const periods = [key.family.budget, key.project.budget].flatMap((budget) =>
    budget ? [{ budget, start: periodStart(budget, request.at, key.workspace.timeZone) }] : [],
  );
  const charge = {
    key,
    credits,
    planCredits: Math.min(credits, key.workspace.planCredits),
    periods,
    refunded: false,
  };
  move(charge, 1);
  return { outcome: "ok", charge };
}

/** A refund undoes its charge, once, in the budgets and periods that were charged. */
export function refundByRules(charge: RuledCharge): void {
  if (!charge.refunded) move(charge, -1);
  charge.refunded = true;
}
