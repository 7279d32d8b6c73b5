import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { pagingFields, readCursor, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { findRequest, readRequestId } from "./get-request";
import { planSearch, requestFilters } from "./plan-search";
import { toRequestViews, type RequestView } from "./request-view";
import { scanLog } from "./scan-log";

const listInput = requestFilters.extend(pagingFields);

export interface RequestPage extends Page<RequestView> {
  /** Set when the search stopped at this time with the page not full. `next_cursor` goes on from there. */
  searched_back_to: string | null;
}

/** Newest first. A trace id or charge id in `q` finds its request whatever the other filters say. */
export async function listRequests(actor: Actor, input: unknown = {}): Promise<RequestPage> {
  authorize(actor, "requests.read");
  const { limit, cursor, ...filters } = parseInput(listInput, input);
  const id = filters.q && readRequestId(filters.q);
  if (id) return { data: await findRequest(actor, id), next_cursor: null, searched_back_to: null };

  const position = readCursor(cursor);
  const { rows, gaveUpAt } = await scanLog(await planSearch(actor, filters)(), limit + 1, position);
  const stop = rows.length > limit ? undefined : gaveUpAt;
  // A search that gave up goes on as if a page had ended at the last row it looked at.
  const { next_cursor } = stop ? toPage([stop, stop], 1, () => null) : toPage(rows, limit, () => null);
  return {
    data: await toRequestViews(rows.slice(0, limit)),
    next_cursor,
    searched_back_to: stop?.createdAt.toISOString() ?? null,
  };
}
