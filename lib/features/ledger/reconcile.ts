import { db } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { LIFETIME_CREDITS_SQL } from "@/lib/features/usage/lifetime-credits";
import { BOUGHT_NOTHING_SQL } from "./undelivered-payments";

const MAX_STORED_DIFFERENCES = 100;

export interface Difference {
  workspace_id: string;
  /** Which stored figure disagrees with the ledger and the charges. */
  figure: "balance" | "key_spend" | "usage" | "cents_that_bought_nothing";
  /** For a payment that bought nothing, the id by which Stripe knows it. */
  payment?: string;
  stored: number;
  expected: number;
}

export interface Reconciliation {
  workspaces: number;
  differences: Difference[];
}

const DIFFERENCES_SQL = `
  WITH ledger AS (
    SELECT workspace_id, sum(credits) FILTER (WHERE kind <> 'usage') AS funds,
      -sum(credits) FILTER (WHERE kind = 'usage') AS pruned
    FROM ledger_entries GROUP BY 1
  ), charges AS (
    SELECT workspace_id, sum(cost - refunded) AS logged FROM request_log GROUP BY 1
  ), spend AS (
    SELECT workspace_id, sum(credits_used) AS credits_used
    FROM (SELECT DISTINCT workspace_id, budget_id FROM api_keys) k JOIN key_budgets b ON b.id = k.budget_id GROUP BY 1
  ), usage AS (${LIFETIME_CREDITS_SQL})
  SELECT workspace_id, figure, stored::float8, expected::float8
  FROM wallets
  LEFT JOIN ledger USING (workspace_id) LEFT JOIN charges USING (workspace_id)
  LEFT JOIN spend USING (workspace_id) LEFT JOIN usage USING (workspace_id),
  LATERAL (SELECT coalesce(pruned, 0) + coalesce(logged, 0) AS charged) total,
  LATERAL (VALUES
    ('balance', balance, coalesce(funds, 0) - charged),
    ('key_spend', coalesce(credits_used, 0), charged),
    ('usage', coalesce(usage.credits, 0), charged)
  ) figures (figure, stored, expected)
  WHERE stored <> expected ORDER BY 1, 2`;

const PAYMENTS_SQL = `
  SELECT workspace_id, 'cents_that_bought_nothing' AS figure, payment, cents AS stored, 0 AS expected
  FROM (${BOUGHT_NOTHING_SQL}) kept ORDER BY 1, 3`;

function compare(): Promise<Reconciliation> {
  return withConnection(async (client) => {
    // Reading from one snapshot means that no batch of charges is seen half-written. Dropping an old day's partition
    // ignores snapshots, so the table is locked first to prevent that.
    await client.query(
      "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; LOCK request_log IN ACCESS SHARE MODE",
    );
    const { rows: figures } = await client.query<Difference>(DIFFERENCES_SQL);
    const { rows: payments } = await client.query<Difference>(PAYMENTS_SQL);
    const { rows } = await client.query<{ count: number }>("SELECT count(*)::int FROM wallets");
    await client.query("COMMIT");
    return { workspaces: rows[0]?.count ?? 0, differences: [...figures, ...payments] };
  });
}

/**
 * Proves every balance, key spend and usage total against the ledger and the charges, and that every payment bought
 * something. It mends nothing, and stores what it found for the operator.
 */
export async function reconcile(): Promise<Reconciliation> {
  const { workspaces, differences } = await compare();
  const result = {
    ranAt: new Date(),
    workspaces,
    found: differences.length,
    differences: differences.slice(0, MAX_STORED_DIFFERENCES).map((difference) => ({ ...difference })),
  };
  await db().lastReconciliation.upsert({ where: { id: 1 }, create: { id: 1, ...result }, update: result });
  return { workspaces, differences };
}

export interface LastReconciliation extends Reconciliation {
  ran_at: string;
  /** How many differences there were. `differences` holds the first hundred. */
  found: number;
}

/** Null until `reconcile` has run. Covers every workspace and checks no permission, so it is for the operator only. */
export async function readLastReconciliation(): Promise<LastReconciliation | null> {
  const last = await db().lastReconciliation.findUnique({ where: { id: 1 } });
  if (!last) return null;
  const { ranAt, workspaces, found, differences } = last;
  return {
    ran_at: ranAt.toISOString(),
    workspaces,
    found,
    differences: differences as unknown as Difference[],
  };
}
