import { z } from "zod";
import type { SourceContext } from "./source";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { SourceError } from "./source-errors";

/** So many rows without a single good one mean that the format has changed. Skipping them would empty the feed unread. */
const ROWS_THAT_SHOW_A_NEW_FORMAT = 20;
const NAMING_FIELDS = ["seq", "id", "key", "name", "html_url", "web_url"];

/** A list whose rows are checked one by one, with `readableRows`. */
export const anyRows = z.array(z.unknown());

/** Names a row without quoting it, since it may hold anyone's secrets. */
function labelOf(row: unknown): string {
  const fields = Object(row) as Record<string, unknown>;
  const field = NAMING_FIELDS.find((name) => ["string", "number"].includes(typeof fields[name]));
  const name = field
    ? `${field} ${String(fields[field])}`
    : `digest ${sha256Hex(JSON.stringify(row)).slice(0, 12)}`;
  return `The row with ${name}`;
}

/** The rows that have `shape`. Each of the others is counted as unread, and stops nothing. */
export async function readableRows<Row>(
  rows: unknown[],
  shape: z.ZodType<Row>,
  context: Pick<SourceContext, "noteUnread">,
): Promise<Row[]> {
  const results = rows.map((row) => shape.safeParse(row));
  const readable = results.flatMap((result) => (result.success ? [result.data] : []));
  if (readable.length === 0 && rows.length >= ROWS_THAT_SHOW_A_NEW_FORMAT) {
    throw new SourceError("The service sent a list in which we understand no row.");
  }
  for (const [index, { error }] of results.entries()) {
    if (error)
      await context.noteUnread(
        labelOf(rows[index]),
        "The service listed it in a form that we do not understand.",
      );
  }
  return readable;
}
