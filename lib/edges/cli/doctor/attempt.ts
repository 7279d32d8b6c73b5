import { setTimeout as sleep } from "node:timers/promises";
import { ConfigError } from "@/lib/base/config/define-settings";
import type { StatusLine } from "../status-lines";

const TIME_LIMIT_SECONDS = 25;

/** What a probe found. It takes the check's name unless it has its own. */
export type ProbeResult = Omit<StatusLine, "name"> & { name?: string };
export type Probe = () => ProbeResult | ProbeResult[] | Promise<ProbeResult | ProbeResult[]>;

export function reasonOf(error: unknown): string {
  const { message, code, cause } = error as NodeJS.ErrnoException;
  if (message === "fetch failed" && cause) return reasonOf(cause);
  return (message || code || "No connection").replace(/\s+/g, " ").replace(/\.$/, "");
}

/** Never throws, and never takes longer than the limit. `advice` is what to mend if the probe does either. */
export async function attempt(name: string, advice: string, probe: Probe): Promise<StatusLine[]> {
  const finished = new AbortController();
  const overdue = sleep(TIME_LIMIT_SECONDS * 1000, null, { signal: finished.signal }).then(() => {
    throw new Error(`No answer within ${TIME_LIMIT_SECONDS} seconds`);
  });
  try {
    const verdicts = await Promise.race([overdue, Promise.resolve().then(probe)]);
    return [verdicts].flat().map((verdict) => ({ name, ...verdict }));
  } catch (error) {
    if (error instanceof ConfigError) {
      return [{ name, status: "warning", detail: "Not checked until the settings above are mended." }];
    }
    return [{ name, status: "failed", detail: `${reasonOf(error)}. ${advice}` }];
  } finally {
    finished.abort();
  }
}
