import type { SourceName } from "@/lib/base/config/leaks";
import { log } from "@/lib/base/log/logger";
import type { FinderLimits } from "@/lib/features/finder/limits";
import { storableText } from "../incidents/storable-place";
import type { PollContext, SourceContext } from "../sources/source";
import { SourceError } from "../sources/source-errors";
import { inspectContent } from "./inspect-content";
import { recordUnread } from "./item-queue";

/** A poll reads titles and messages as it lists them, so one that is built to inflate would hold up the whole feed. */
const LIMITS_IN_A_POLL = { maxInflatedBytes: 4 * 2 ** 20, maxEntries: 200 };

function baseContext(
  source: SourceName,
  signal: AbortSignal,
  noteUnread: SourceContext["noteUnread"],
  limits?: Partial<FinderLimits>,
): Omit<SourceContext, "notePartial"> {
  return {
    signal,
    noteUnread,
    async inspect(content, place, options) {
      const origin = { source, foundBy: "scan" } as const;
      const skipped = await inspectContent(origin, content, place, { ...options, signal, limits });
      const [first] = skipped;
      if (!first) return;
      log.warn({ source, skipped: skipped.slice(0, 10) }, "content was scanned only in part");
      const more = skipped.length > 1 ? `, and ${skipped.length - 1} more` : "";
      const reason = `Not fully read: ${first.path || "its content"} (${first.reason})${more}.`;
      await noteUnread(place.url ?? place.title ?? "Untitled", storableText(reason));
    },
  };
}

/** What a source scans one item with. `partialReason` says afterwards whether any of the item went unread. */
export function itemContext(
  source: SourceName,
  signal: AbortSignal,
): SourceContext & { partialReason(): string | null } {
  let reason: string | null = null;
  const notePartial = (given: string): void => void (reason ??= given);
  return {
    ...baseContext(source, signal, async (_label, given) => notePartial(given)),
    notePartial,
    partialReason: () => reason,
  };
}

export interface PollNotes {
  /** Part of the feed is lost for good. */
  gap?: string;
  /** A search did not work this time, and the next poll repeats it. */
  incomplete?: string;
}

/** What a source polls with. `notes` says afterwards what the poll could not do. */
export function pollContext(source: SourceName, signal: AbortSignal): PollContext & { notes: PollNotes } {
  const notes: PollNotes = {};
  return {
    ...baseContext(source, signal, (label, reason) => recordUnread(source, label, reason), LIMITS_IN_A_POLL),
    notePartial: (reason) => void (notes.gap ??= reason),
    noteIncomplete: (reason) => void (notes.incomplete ??= storableText(reason)),
    notes,
  };
}

/** What the operator is told of a failure. Any error but a source's own may quote SQL or content. */
export function reasonFor(error: unknown): string {
  return error instanceof SourceError
    ? error.message
    : "Something went wrong on our side; the log has the cause.";
}
