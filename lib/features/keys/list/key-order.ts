import { Prisma } from "@/lib/base/db/generated/client";
import { invalidFields } from "@/lib/base/errors/app-error";
import { readCursor } from "@/lib/base/input/paging";
import { FOLDED_NAME } from "./fold-name";

export const KEY_SORTS = ["created", "name", "spend", "last_used", "expiry"] as const;
export type KeySort = (typeof KEY_SORTS)[number];

const NEVER_MS = 999_999_999_999_999;

function epochMs(time: string): string {
  return `(extract(epoch FROM ${time}) * 1000)::bigint`;
}

/** The whole number that each order goes by, which a cursor carries so that paging holds while keys are being used. */
const RANKS: Record<KeySort, string> = {
  created: epochMs("k.created_at"),
  name: "0",
  spend: "b.credits_used",
  last_used: `coalesce(${epochMs("(SELECT max(last_used_at) FROM key_scope_uses WHERE key_id = k.id)")}, 0)`,
  expiry: `coalesce(${epochMs("least(k.expires_at, k.grace_ends_at)")}, ${NEVER_MS})`,
};

export interface RankedKey {
  id: string;
  rank: string;
}

export function toCursor(sort: KeySort, { id, rank }: RankedKey): string {
  return Buffer.from(`${sort === "created" ? "" : `${sort}:`}${rank}:${id}`).toString("base64url");
}

function readSortedCursor(sort: KeySort, cursor: string): RankedKey {
  const [, from, rank, id] =
    /^(\w+):(-?\d{1,18}):([\w-]+)$/.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  if (from !== sort || !rank || !id)
    throw invalidFields({ cursor: "Pass the next_cursor of an earlier page unchanged, with the same sort." });
  return { rank, id };
}

function after(workspaceId: string, sort: KeySort, cursor: string | undefined): Prisma.Sql {
  if (!cursor) return Prisma.sql`true`;
  if (sort === "created") {
    const position = readCursor(cursor);
    return Prisma.sql`(k.created_at, k.id) < (${position?.createdAt}::timestamptz, ${position?.id})`;
  }
  const { rank, id } = readSortedCursor(sort, cursor);
  // A name is too long for a cursor, so it is looked up.
  if (sort === "name")
    return Prisma.sql`(${FOLDED_NAME}, k.id) > (SELECT ${FOLDED_NAME}, k.id FROM api_keys k WHERE k.id = ${id} AND k.workspace_id = ${workspaceId})`;
  return Prisma.sql`(${Prisma.raw(RANKS[sort])}, k.id) ${Prisma.raw(sort === "expiry" ? ">" : "<")} (${rank}::bigint, ${id})`;
}

function orderBy(sort: KeySort): Prisma.Sql {
  if (sort === "created") return Prisma.sql`k.created_at DESC, k.id DESC`;
  if (sort === "name") return Prisma.sql`${FOLDED_NAME}, k.id`;
  return Prisma.raw(sort === "expiry" ? `${RANKS[sort]}, k.id` : `${RANKS[sort]} DESC, k.id DESC`);
}

/** A query for the `RankedKey`s of `keys`, which comes from `keysMatching`, in order and after `cursor`. */
export function rankKeysSql(
  workspaceId: string,
  keys: Prisma.Sql,
  sort: KeySort = "created",
  cursor?: string,
): Prisma.Sql {
  return Prisma.sql`SELECT k.id, (${Prisma.raw(RANKS[sort])})::text AS rank ${keys} AND ${after(workspaceId, sort, cursor)}
    ORDER BY ${orderBy(sort)}`;
}
