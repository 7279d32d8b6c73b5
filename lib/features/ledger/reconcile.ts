import { withConnection } from "@/lib/base/db/with-connection";
import { LIFETIME_CREDITS_SQL } from "@/lib/features/usage/lifetime-credits";

export interface Difference {
  workspace_id: string;
  /** Which stored figure disagrees with the ledger and the charges. */
  figure: "balance" | "key_spend" | "usage";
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

/** Proves every balance, key spend and usage total against the ledger and the charges. It changes nothing. */
export function reconcile(): Promise<Reconciliation> {
  return withConnection(async (client) => {
    // One snapshot sees whole batches only. Dropping a day ignores snapshots, so the lock comes first and keeps it off.
    await client.query(
      "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; LOCK request_log IN ACCESS SHARE MODE",
    );
    const { rows: differences } = await client.query<Difference>(DIFFERENCES_SQL);
    const { rows } = await client.query<{ count: number }>("SELECT count(*)::int FROM wallets");
    await client.query("COMMIT");
    return { workspaces: rows[0]?.count ?? 0, differences };
  });
}
