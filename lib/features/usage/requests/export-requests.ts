import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import type { Position } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import { findRequest, readRequestId } from "./get-request";
import { planSearch, requestFilters, type SearchPlan } from "./plan-search";
import { toRequestViews, type RequestView } from "./request-view";
import { scanLog } from "./scan-log";

const BATCH_ROWS = 1000;

const HEADER: (keyof RequestView)[] = [
  "created_at",
  "trace_id",
  "key_id",
  "key_name",
  "endpoint",
  "target",
  "domain",
  "status",
  "outcome",
  "target_status",
  "cost",
  "refunded",
  "latency_ms",
  "ip",
  "job_id",
  "metered",
  "tag",
];

function toCells(requests: RequestView[]): CsvCell[][] {
  return requests.map((request) => HEADER.map((column) => request[column]));
}

async function* everyMatch(makePlan: () => Promise<SearchPlan>): AsyncGenerator<CsvCell[][]> {
  const plan = await makePlan();
  let position: Position | undefined;
  do {
    const { rows, gaveUpAt } = await scanLog(plan, BATCH_ROWS, position);
    if (rows.length > 0) yield toCells(await toRequestViews(rows));
    position = gaveUpAt ?? rows[BATCH_ROWS - 1];
  } while (position);
}

async function* oneRequest(actor: Actor, id: string): AsyncGenerator<CsvCell[][]> {
  yield toCells(await findRequest(actor, id));
}

/** Every matching request as CSV, newest first. A refusal or a bad filter is thrown before the first line. */
export function exportRequests(actor: Actor, input: unknown = {}): AsyncGenerator<string> {
  authorize(actor, "requests.read");
  const filters = parseInput(requestFilters, input);
  const id = filters.q && readRequestId(filters.q);
  return csvLines(HEADER, id ? oneRequest(actor, id) : everyMatch(planSearch(actor, filters)));
}
