import type { Mode } from "@/lib/base/input/fields";

// The rate limits of ./rules.ts. sql/rate-rules.sql and sql/decide-requests.sql say the same.

const TEST_KEY_RATE = { burst: 20, stepUs: 100_000 };
const TEST_WORKSPACE_RATE = { burst: 100, stepUs: 20_000 };

/** When each allowance is whole again, in epoch microseconds. One that is missing has never been used. */
type Allowances = Map<string, number>;

export interface RatedWorkspace {
  /** Requests a second; null is unlimited. */
  planRate: number | null;
  allowances: Allowances;
}

export interface RatedKey {
  mode: Mode;
  rateLimit: { limit: number; window_seconds: number } | null;
  family: { allowances: Allowances };
  workspace: RatedWorkspace;
}

export interface RatedRequest {
  scope: string;
  /** False for a call that manages the workspace. */
  metered?: boolean;
  /** False for a retry and for the URLs of a stream or job, which no rate limits. */
  rated?: boolean;
}

/** Allows `burst` requests at once, and one more every `stepUs`. */
export interface Rate {
  burst: number;
  stepUs: number;
  allowances: Allowances;
  name: string;
}

/** A workspace has five allowances, so that no kind of request can use up another's. */
function allowanceOf(mode: Mode, { scope, metered = true }: RatedRequest): string {
  const manages = scope === "admin" && !metered;
  if (mode === "test") return manages ? "test_management" : "test";
  if (manages) return "management";
  return scope === "billing" && !metered ? "reporting" : "plan";
}

function spreadOver(burst: number, seconds: number): Pick<Rate, "burst" | "stepUs"> {
  return { burst, stepUs: Math.floor((seconds * 1_000_000) / burst) };
}

/** Every rate that the request counts against, the key's own first. */
export function ratesFor({ mode, rateLimit, family, workspace }: RatedKey, request: RatedRequest): Rate[] {
  if (request.rated === false) return [];
  const rates: Rate[] = [];
  const shared = { allowances: workspace.allowances, name: allowanceOf(mode, request) };
  const { allowances } = family;
  if (rateLimit)
    rates.push({ ...spreadOver(rateLimit.limit, rateLimit.window_seconds), allowances, name: "own" });
  if (mode === "test")
    rates.push({ ...TEST_KEY_RATE, allowances, name: "test" }, { ...TEST_WORKSPACE_RATE, ...shared });
  else if (workspace.planRate) rates.push({ ...spreadOver(workspace.planRate, 1), ...shared });
  return rates;
}

/** How long until the allowance is whole again, in microseconds. */
function timeUntilWhole({ allowances, name }: Rate, at: number): number {
  return Math.max((allowances.get(name) ?? 0) - at * 1000, 0);
}

/** In microseconds. Zero or less lets a request through. */
export function waitFor(rate: Rate, at: number): number {
  return timeUntilWhole(rate, at) + rate.stepUs - rate.burst * rate.stepUs;
}

export function requestsLeft(rate: Rate, at: number): number {
  return Math.floor(rate.burst - timeUntilWhole(rate, at) / rate.stepUs);
}

export function takeFrom(rate: Rate, at: number): void {
  rate.allowances.set(rate.name, at * 1000 + timeUntilWhole(rate, at) + rate.stepUs);
}
