import { leakSettings, type SourceName } from "@/lib/base/config/leaks";
import { SOURCES, whyNotConfigured } from "../sources/all-sources";
import { SourceError, Throttled } from "../sources/source-errors";

const TIMEOUT_MS = 15_000;

export interface SourceCheck {
  source: SourceName;
  /** What to mend, or null when the service answers and accepts us. */
  problem: string | null;
}

async function problemWith(source: SourceName): Promise<string | null> {
  try {
    await SOURCES[source].check(AbortSignal.timeout(TIMEOUT_MS));
    return null;
  } catch (error) {
    if (error instanceof Throttled) return `${error.message} Check again after ${error.until.toISOString()}.`;
    if (error instanceof SourceError) return error.message;
    throw error;
  }
}

/** One request to each source that is switched on. It needs the database, where requests are counted. */
export function checkLeakSources(): Promise<SourceCheck[]> {
  return Promise.all(
    leakSettings().LEAK_SOURCES.map(async (source) => ({
      source,
      problem: whyNotConfigured(source) ?? (await problemWith(source)),
    })),
  );
}
