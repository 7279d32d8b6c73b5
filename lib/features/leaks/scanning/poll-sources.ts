import { leakSettings } from "@/lib/base/config/leaks";
import { SOURCES, whyNotConfigured } from "../sources/all-sources";
import { pollSource, type PollResult } from "./poll-source";

export interface PollReport {
  summary: string;
  failed: boolean;
  details: PollResult[];
}

function describe({ source, outcome, reason, queued }: PollResult): string {
  return `${source}: ${outcome.replace("_", " ")}, ${queued} queued${reason ? ` (${reason})` : ""}`;
}

/** Polls the sources that are switched on, side by side, so that none can stop or slow another. */
export async function pollSources(which: "all" | "every_minute", signal: AbortSignal): Promise<PollReport> {
  const names = leakSettings().LEAK_SOURCES.filter((name) => which === "all" || SOURCES[name].everyMinute);
  const details = await Promise.all(
    names.map(async (source): Promise<PollResult> => {
      const reason = whyNotConfigured(source);
      return reason ? { source, outcome: "not_configured", reason, queued: 0 } : pollSource(source, signal);
    }),
  );
  return {
    summary:
      details.map(describe).join("; ") || "Nothing was searched: LEAK_SOURCES names no source for this job.",
    failed: details.some(({ outcome }) => outcome === "failing" || outcome === "not_configured"),
    details,
  };
}
