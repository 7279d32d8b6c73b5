import type { PollContext } from "../source";

/** A paste site's list has no paging and no `since`, so the cursor is the previous list. */
export interface PasteCursor {
  keys: string[];
}

/** The pastes that the previous list did not have. On a source's first run there are none. */
export function newPastes<Paste extends { key: string }>(
  listed: Paste[],
  previous: PasteCursor | null,
  context: PollContext,
): { fresh: Paste[]; cursor: PasteCursor } {
  if (previous && listed.length === 0) return { fresh: [], cursor: previous };
  const seen = new Set(previous?.keys);
  const fresh = previous ? listed.filter(({ key }) => !seen.has(key)) : [];
  if (seen.size > 0 && fresh.length === listed.length) {
    context.notePartial("More was pasted between two polls than the site lists.");
  }
  return { fresh, cursor: { keys: listed.map(({ key }) => key) } };
}
