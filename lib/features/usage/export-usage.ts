import { DateTime } from "luxon";
import type { Actor } from "@/lib/base/access/actor";
import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import { db } from "@/lib/base/db/client";
import { sumsSql, type SumRow } from "./storage/sum-usage";
import { askUsage, type UsageQuestion } from "./usage-input";
import { edgesOf, type UsageRange } from "./usage-range";

const BATCH_ROWS = 5000;
const HEADER = [
  "start",
  "key_id",
  "key_name",
  "project_id",
  "project_name",
  "requests",
  "credits",
  "errors",
  "refunded",
  "tag",
  "local_date",
] as const;

type Row = SumRow<"key_id" | "tag"> & Record<"key_name" | "project_id" | "project_name", string>;

/** A spreadsheet would file `start`, which is in UTC, under the wrong day for anyone east of Greenwich. */
function timesOf({ boundaries, from, tz }: UsageRange, slot: number): Record<"start" | "local_date", string> {
  const start = new Date(boundaries[slot] ?? from);
  return {
    start: start.toISOString(),
    local_date: DateTime.fromJSDate(start, { zone: tz }).toFormat("yyyy-MM-dd"),
  };
}

async function* batches({ range, ...question }: UsageQuestion): AsyncGenerator<CsvCell[][]> {
  const { workspaceId, mode } = question;
  const keys = await db().apiKey.count({ where: { workspaceId, mode } });
  const [{ tags }] = await db().$queryRaw<[{ tags: number }]>`
    SELECT count(*)::int AS tags FROM (${sumsSql({ ...question, edges: [range.from, range.to], by: ["tag"] })}) sums`;
  const slotsAtOnce = Math.ceil(BATCH_ROWS / Math.max(keys * tags, 1));
  const edges = edgesOf(range);
  for (let first = 0; first < edges.length - 1; first += slotsAtOnce) {
    const sums = sumsSql({
      ...question,
      edges: edges.slice(first, first + slotsAtOnce + 1),
      by: ["key_id", "tag"],
    });
    const rows = await db().$queryRaw<Row[]>`
      SELECT sums.*, k.name AS key_name, p.id AS project_id, p.name AS project_name
      FROM (${sums}) sums JOIN api_keys k ON k.id = key_id JOIN projects p ON p.id = k.project_id
      ORDER BY slot, key_id, tag`;
    if (rows.length === 0) continue;
    const times = new Map(
      [...new Set(rows.map(({ slot }) => slot))].map((slot) => [slot, timesOf(range, first + slot)]),
    );
    yield rows.map((row) => {
      const cells = { ...row, ...times.get(row.slot) };
      return HEADER.map((column) => cells[column] ?? null);
    });
  }
}

/** A CSV row for each interval, key and tag with usage. A refusal or bad input is thrown before the first line. */
export function exportUsage(actor: Actor, input: unknown = {}): AsyncGenerator<string> {
  return csvLines([...HEADER], batches(askUsage(actor, input)));
}
