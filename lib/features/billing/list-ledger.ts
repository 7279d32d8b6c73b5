import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { db } from "@/lib/base/db/client";
import { afterCursor, NEWEST_FIRST, pagingFields, toPage, type Page } from "@/lib/base/input/paging";
import { parseInput } from "@/lib/base/input/parse-input";

const listLedgerSchema = z.strictObject(pagingFields);

export interface LedgerLine {
  id: string;
  description: string;
  credits: number;
  created_at: string;
}

/** `added - lapsed - taken_back - spent` is the balance. */
export interface LedgerTotals {
  added: number;
  lapsed: number;
  taken_back: number;
  spent: number;
  balance: number;
}

/** Everything but requests, which are too many to list and are summed in the totals. */
export async function listLedger(
  actor: Actor,
  input: z.input<typeof listLedgerSchema> = {},
): Promise<Page<LedgerLine>> {
  authorize(actor, "balance.read");
  const { limit, cursor } = parseInput(listLedgerSchema, input);
  const rows = await db().ledgerEntry.findMany({
    where: { workspaceId: actor.workspaceId, kind: { not: "usage" }, ...afterCursor(cursor) },
    orderBy: NEWEST_FIRST,
    take: limit + 1,
  });
  return toPage(rows, limit, ({ id, description, credits, createdAt }) => ({
    id,
    description,
    credits: Number(credits),
    created_at: createdAt.toISOString(),
  }));
}

export async function readLedgerTotals(actor: Actor): Promise<LedgerTotals> {
  authorize(actor, "balance.read");
  // One statement, so that the figures are of one moment.
  const [totals] = await db().$queryRaw<[LedgerTotals]>`
    SELECT w.balance::float8,
      coalesce(sum(credits) FILTER (WHERE kind IN ('grant', 'plan', 'purchase', 'correction')), 0)::float8 AS added,
      coalesce(-sum(credits) FILTER (WHERE kind = 'lapse'), 0)::float8 AS lapsed,
      coalesce(-sum(credits) FILTER (WHERE kind IN ('refund', 'dispute', 'take_back')), 0)::float8 AS taken_back,
      (coalesce(sum(credits), 0) - w.balance)::float8 AS spent
    FROM wallets w LEFT JOIN ledger_entries e ON e.workspace_id = w.workspace_id AND kind <> 'usage'
    WHERE w.workspace_id = ${actor.workspaceId} GROUP BY w.balance`;
  return totals;
}
