import type { Actor } from "@/lib/base/access/actor";
import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import { db } from "@/lib/base/db/client";
import { sumsSql, type SumRow } from "./storage/sum-usage";
import { askUsage, type UsageQuestion } from "./usage-input";
import { edgesOf } from "./usage-range";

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
] as const;

type Row = SumRow<"key_id" | "tag"> & Record<"key_name" | "project_id" | "project_name", string>;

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
    const startOf = ({ slot }: Row): string =>
      new Date(range.boundaries[first + slot] ?? range.from).toISOString();
    yield rows.map((row) => HEADER.map((column) => (column === "start" ? startOf(row) : row[column])));
  }
}

/** A CSV row for each interval, key and tag with usage. A refusal or bad input is thrown before the first line. */
export function exportUsage(actor: Actor, input: unknown = {}): AsyncGenerator<string> {
  return csvLines([...HEADER], batches(askUsage(actor, input)));
}
