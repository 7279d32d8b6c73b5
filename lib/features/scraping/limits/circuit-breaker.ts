import { LRUCache } from "lru-cache";
import type { PageRequest } from "../page-request";
import { TargetFailure } from "../target-failure";

export const FAILURES_TO_OPEN = 20;
const OPEN_MS = 10_000;
const SHORTEST_TELLING_TIMEOUT_MS = 10_000;

interface Circuit {
  failures: number;
  openUntil: number;
}

const circuits = new LRUCache<string, Circuit>({ max: 10_000, ttl: 60_000, updateAgeOnGet: true });

function suggestsOutage(failure: TargetFailure, timeoutMs: number): boolean {
  if (failure.reason === "timeout") return timeoutMs >= SHORTEST_TELLING_TIMEOUT_MS;
  return failure.reason === "network" || failure.reason === "5xx";
}

/**
 * Stops calling a host that keeps failing, and lets one trial through every `OPEN_MS`. Each workspace has its own
 * circuits: anyone can find a URL that fails, and must not shut others out of the host with it.
 */
export async function throughCircuit<Result>(
  { workspaceId, url, exit, timeoutMs }: Omit<PageRequest, "signal">,
  work: () => Promise<Result>,
): Promise<Result> {
  const key = `${workspaceId} ${url.host} ${exit.tier} ${exit.country}`;
  const circuit = circuits.get(key);
  if (circuit && circuit.failures >= FAILURES_TO_OPEN) {
    const waitMs = circuit.openUntil - Date.now();
    if (waitMs > 0) {
      const message = `${url.host} failed ${FAILURES_TO_OPEN} times in a row, so requests to it are paused briefly.`;
      throw new TargetFailure("circuit_open", message, { retry_after_s: Math.ceil(waitMs / 1000) });
    }
    circuit.openUntil = Date.now() + OPEN_MS;
  }
  try {
    const result = await work();
    circuits.delete(key);
    return result;
  } catch (error) {
    if (error instanceof TargetFailure && suggestsOutage(error, timeoutMs)) {
      circuits.set(key, {
        failures: (circuits.get(key)?.failures ?? 0) + 1,
        openUntil: Date.now() + OPEN_MS,
      });
    } else if (error instanceof TargetFailure && error.httpStatus) circuits.delete(key);
    throw error;
  }
}
