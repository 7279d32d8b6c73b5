import { ConfigError } from "@/lib/base/config/define-settings";
import { leakSettings } from "@/lib/base/config/leaks";
import type { NpmAddresses } from "@/lib/base/config/npm-addresses";
import { CYCLE_SECONDS, type Allowance } from "../request-limits";
import { savedInBudget, type SavedBudget } from "../saved-budget";
import { ServiceClient } from "../service-client";

const PER_SECOND = { limit: 20, windowSeconds: 1 };

/**
 * npm's terms call five million requests a month unreasonable, and this stays under that. A busy hour needs more than
 * the average, so what the night leaves over is kept for it.
 */
export const DEFAULT_BUDGET: SavedBudget = {
  id: "npm",
  perPeriod: 1600,
  periodSeconds: CYCLE_SECONDS,
  capacity: 16_000,
};
/** However much has been saved, one cycle spends no more than this. */
const defaultPeak = (): number => 2 * DEFAULT_BUDGET.perPeriod;

/** Apart from the registry's, so that downloads cannot starve it. It covers a million changes in a cycle. */
const FEED: Allowance = {
  name: "feed",
  windows: [PER_SECOND, { limit: 1000, windowSeconds: CYCLE_SECONDS }],
  pausedAlone: true,
};

export function npmAddresses(): NpmAddresses {
  const { npm } = leakSettings();
  if (!npm) throw new ConfigError("LEAK_SOURCES does not name npm");
  return npm;
}

export function feedClient(signal: AbortSignal): ServiceClient {
  return new ServiceClient({ name: "npm", baseUrl: npmAddresses().feed, allowance: FEED }, signal);
}

export function registryClient(signal: AbortSignal): ServiceClient {
  const limit = leakSettings().NPM_REQUEST_BUDGET;
  const allowance: Allowance = {
    name: "registry",
    windows: [PER_SECOND, { limit: limit ?? defaultPeak(), windowSeconds: CYCLE_SECONDS }],
    budget: limit === undefined ? DEFAULT_BUDGET : undefined,
  };
  return new ServiceClient({ name: "npm", baseUrl: npmAddresses().registry, allowance }, signal);
}

/** How many requests the registry may be sent in the coming cycle. */
export async function requestsThisCycle(): Promise<number> {
  return (
    leakSettings().NPM_REQUEST_BUDGET ??
    Math.min(defaultPeak(), DEFAULT_BUDGET.perPeriod + (await savedInBudget(DEFAULT_BUDGET)))
  );
}
