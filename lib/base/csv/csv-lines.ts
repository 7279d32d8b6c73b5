import { stringify } from "csv-stringify/sync";

export type CsvCell = string | number | boolean | null | undefined;

export const CSV_CONTENT_TYPE = "text/csv; charset=utf-8";

// A leading apostrophe keeps a spreadsheet from running a user's text as a formula. Numbers stay numbers.
function asText(text: string): string {
  return /^[=+\-@\t\r＝＋－＠]/.test(text) ? `'${text}` : text;
}

function toLines(rows: CsvCell[][]): string {
  return stringify(rows, {
    record_delimiter: "windows",
    quoted_match: /[\r\n]/,
    cast: { string: asText, boolean: String },
  });
}

/** CSV text, one chunk per batch of rows, so an export needs the memory of one batch. */
export async function* csvLines(
  header: string[],
  batches: AsyncIterable<CsvCell[][]> | Iterable<CsvCell[][]>,
): AsyncGenerator<string> {
  yield toLines([header]);
  for await (const rows of batches) yield toLines(rows);
}
