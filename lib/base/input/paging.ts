import { z } from "zod";
import { invalidFields } from "@/lib/base/errors/app-error";

export const MAX_PAGE_SIZE = 100;
const BAD_LIMIT = `Use a whole number from 1 to ${MAX_PAGE_SIZE}.`;

/** Spread into a list's input schema. */
export const pagingFields = {
  limit: z.coerce
    .number(BAD_LIMIT)
    .int(BAD_LIMIT)
    .min(1, BAD_LIMIT)
    .max(MAX_PAGE_SIZE, BAD_LIMIT)
    .default(50),
  cursor: z.string().max(200).optional(),
};

export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
}

export function pageSchema<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable() });
}

/** Where a newest-first list left off. */
export interface Position {
  createdAt: Date;
  id: string;
}

export const NEWEST_FIRST: [{ createdAt: "desc" }, { id: "desc" }] = [{ createdAt: "desc" }, { id: "desc" }];

export function readCursor(cursor: string | undefined): Position | undefined {
  if (!cursor) return undefined;
  const [, time, id] = /^(\d{1,14}):([\w-]+)$/.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  if (!time || !id) throw invalidFields({ cursor: "Pass the next_cursor of an earlier page unchanged." });
  return { createdAt: new Date(Number(time)), id };
}

interface AfterPosition {
  createdAt?: { lte: Date };
  NOT?: { createdAt: Date; id: { gte: string } };
}

/** A Prisma filter for the rows after `cursor` in `NEWEST_FIRST` order, in a form that an index can seek to. */
export function afterCursor(cursor: string | undefined): AfterPosition {
  const position = readCursor(cursor);
  if (!position) return {};
  const { createdAt, id } = position;
  return { createdAt: { lte: createdAt }, NOT: { createdAt, id: { gte: id } } };
}

/** `rows` were read with `take: limit + 1`; the extra row only shows that there is a next page. */
export function toPage<Row extends Position, Item>(
  rows: Row[],
  limit: number,
  view: (row: Row) => Item,
): Page<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    data: rows.slice(0, limit).map(view),
    next_cursor: last ? Buffer.from(`${last.createdAt.getTime()}:${last.id}`).toString("base64url") : null,
  };
}
