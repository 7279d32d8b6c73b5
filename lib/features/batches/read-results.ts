import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { CSV_CONTENT_TYPE, csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { oneOf } from "@/lib/base/input/fields";
import { pagingFields, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";
import type { JobView, Result } from "./batch-view";
import { getJob, loadBatch } from "./manage-jobs";
import { unsealLines } from "./sealed-lines";

/** A page of results ends early past this many characters, so its size does not depend on the pages scraped. */
const MAX_PAGE_LENGTH = 16_000_000;
const CSV_HEADER = [
  "id",
  "index",
  "url",
  "type",
  "http_status",
  "error_code",
  "credits_used",
  "data",
  "html",
];

/** The stored JSON line of each result after `afterId`, in the groups they were committed in. */
export async function* resultLines(batchId: string, afterId = 0): AsyncGenerator<string[]> {
  for (let after = afterId; ;) {
    const row = await db().batchResults.findFirst({
      where: { batchId, lastId: { gt: after } },
      orderBy: { lastId: "asc" },
    });
    if (!row) return;
    yield (await unsealLines(batchId, row.sealed)).slice(after - row.lastId);
    after = row.lastId;
  }
}

export function hasResults({ results_expire_at: expiry }: JobView): boolean {
  return !expiry || new Date(expiry) > new Date();
}

async function loadWithResults(actor: Actor, id: string): Promise<JobView> {
  const batch = await getJob(actor, id);
  if (!hasResults(batch)) {
    throw new AppError("not_found", "These results have expired. They are kept for 7 days after a job ends.");
  }
  return batch;
}

export const listResultsSchema = z.strictObject({
  limit: pagingFields.limit,
  cursor: z
    .string()
    .regex(/^\d{0,6}$/, "Pass a next_cursor, or the id of the last result you have.")
    .optional(),
});

/** In the order they finished. */
export async function listResults(
  actor: Actor,
  id: string,
  input: z.input<typeof listResultsSchema> = {},
): Promise<Page<Result>> {
  const batch = await loadWithResults(actor, id);
  const { limit, cursor } = parseInput(listResultsSchema, input);
  const after = Number(cursor ?? 0);
  const data: Result[] = [];
  let length = 0;
  for await (const lines of resultLines(id, after)) {
    for (const line of lines.slice(0, limit - data.length)) {
      data.push(JSON.parse(line) as Result);
      length += line.length;
    }
    if (data.length === limit || length > MAX_PAGE_LENGTH) break;
  }
  const last = after + data.length;
  return { data, next_cursor: last < batch.done + batch.errored ? String(last) : null };
}

export interface ResultsFile {
  filename: string;
  contentType: string;
  chunks: AsyncIterable<string>;
}

const exportSchema = z.strictObject({ format: oneOf(["jsonl", "csv"]) });

/** Every result so far, read as it is sent. */
export async function exportResults(
  actor: Actor,
  id: string,
  input: z.input<typeof exportSchema>,
): Promise<ResultsFile> {
  await loadWithResults(actor, id);
  const { format } = parseInput(exportSchema, input);
  const filename = `${id}.${format}`;
  if (format === "csv") {
    const { formats } = await loadBatch(actor, id);
    const chunks = csvLines([...CSV_HEADER, ...formats], csvRows(id, formats));
    return { filename, contentType: CSV_CONTENT_TYPE, chunks };
  }
  return { filename, contentType: "application/x-ndjson; charset=utf-8", chunks: jsonLines(id) };
}

async function* jsonLines(batchId: string): AsyncGenerator<string> {
  for await (const lines of resultLines(batchId)) yield `${lines.join("\n")}\n`;
}

async function* csvRows(batchId: string, formats: string[]): AsyncGenerator<CsvCell[][]> {
  for await (const lines of resultLines(batchId))
    yield lines.map((line) => {
      const result = JSON.parse(line) as Result;
      const page: Partial<Record<string, unknown>> = result;
      return [...toCsvRow(result), ...formats.map((format) => (page[format] as string | undefined) ?? null)];
    });
}

function toCsvRow(result: Result): CsvCell[] {
  const start = [result.id, result.index, result.url, result.type, result.http_status];
  if (result.type === "error") return [...start, result.code, 0, null, null];
  return [
    ...start,
    null,
    result.meta.credits_used,
    result.data && JSON.stringify(result.data),
    result.html ?? null,
  ];
}
