import { csvLines, type CsvCell } from "@/lib/base/csv/csv-lines";
import type { StatementLine, StatementView } from "./statement-view";

const COLUMNS = [
  "type",
  "date",
  "description",
  "project_id",
  "project_name",
  "key_id",
  "key_name",
  "endpoint",
  "tag",
  "requests",
  "credits",
] as const satisfies (keyof StatementLine)[];

/** The lines and nothing else, so that the sum of the `credits` column is the month's change in the balance. */
export function statementCsv({ month, lines }: StatementView): AsyncIterable<string> {
  const rows = lines.map((line): CsvCell[] => [month, ...COLUMNS.map((column) => line[column])]);
  return csvLines(["month", ...COLUMNS], [rows]);
}

export function statementFileName({ month }: StatementView): string {
  return `hypedata-statement-${month}.csv`;
}
