import type { SourceName } from "@/lib/base/config/leaks";
import { log } from "@/lib/base/log/logger";
import type { PollContext } from "../sources/source";
import { SourceError } from "../sources/source-errors";
import { inspectContent } from "./inspect-content";

/** What a source works with. `partialReason` says afterwards whether anything went unread. */
export function sourceContext(
  source: SourceName,
  signal: AbortSignal,
): PollContext & { partialReason(): string | null } {
  let reason: string | null = null;
  return {
    signal,
    async inspect(content, place, options) {
      const skipped = await inspectContent({ source, foundBy: "scan" }, content, place, {
        ...options,
        signal,
      });
      if (skipped.length === 0) return;
      log.warn({ source, skipped: skipped.slice(0, 10) }, "content was scanned only in part");
      reason ??= "An archive was damaged, too large or of a kind that cannot be opened.";
    },
    notePartial(given) {
      reason ??= given;
    },
    partialReason: () => reason,
  };
}

/** A reason that every workspace may see. */
export function publicReason(error: unknown): string {
  return error instanceof SourceError
    ? error.message
    : "Something went wrong on our side; the log has the cause.";
}
