const DAY_IN_WORDS = (column: string): string => `to_char(${column} AT TIME ZONE 'UTC', 'Mon FMDD, YYYY')`;

/**
 * SQL for the rows of `payments` that were paid and kept, but whose credits never reached the balance. Earlier releases
 * did not set `delivered_at`, so a plan payment without it is also looked for in the ledger, by the entry's wording.
 */
export const UNDELIVERED_PAYMENTS_SQL = `
  SELECT p.* FROM payments p LEFT JOIN plan_periods period ON period.id = p.period_id
  WHERE p.status = 'paid' AND p.credits > p.credits_taken_back AND p.delivered_at IS NULL
    AND NOT EXISTS (SELECT FROM ledger_entries e WHERE e.workspace_id = p.workspace_id AND e.reference = 'payment:' || p.id)
    AND NOT EXISTS (
      SELECT FROM ledger_entries e
      WHERE e.workspace_id = p.workspace_id AND e.kind = 'plan' AND e.reference IS NULL AND CASE p.kind
        WHEN 'upgrade' THEN e.description LIKE 'Upgrade to %' AND e.created_at BETWEEN period.starts_at AND period.stops_at
        ELSE e.description LIKE '% plan credits for ' || ${DAY_IN_WORDS("period.starts_at")} || ' to ' || ${DAY_IN_WORDS("period.ends_at")}
      END)`;

// A Checkout page's invoice can be copied a moment before its payment is settled, so an unsettled payment excuses it.
// An invoice made by hand in Stripe buys nothing by itself: a grant made after it is taken to be what it bought.
const INVOICES_WITHOUT_A_PAYMENT_SQL = `
  SELECT i.* FROM invoices i
  WHERE i.status = 'paid' AND i.paid_cents > i.returned_cents AND (i.subscription_id IS NOT NULL OR i.tax_cents IS NOT NULL)
    AND NOT EXISTS (
      SELECT FROM payments p WHERE p.workspace_id = i.workspace_id AND (p.invoice_id = i.id
        OR p.payment_intent_id = i.payment_intent_id OR (i.subscription_id IS NULL AND p.status IN ('open', 'processing'))))
    AND NOT EXISTS (
      SELECT FROM ledger_entries e
      WHERE e.workspace_id = i.workspace_id AND e.kind = 'grant' AND e.created_at > i.created_at + interval '1 second')`;

/** SQL for `(workspace_id, payment, cents)`: money that a workspace paid and that bought it nothing. */
export const BOUGHT_NOTHING_SQL = `
  SELECT kept.* FROM (
    SELECT workspace_id, coalesce(invoice_id, payment_intent_id, id) AS payment, coalesce(paid_cents, cents) AS cents
    FROM (${UNDELIVERED_PAYMENTS_SQL}) undelivered
    UNION ALL
    SELECT workspace_id, id, paid_cents - returned_cents FROM (${INVOICES_WITHOUT_A_PAYMENT_SQL}) unmatched
  ) kept JOIN workspaces w ON w.id = kept.workspace_id AND w.deleted_at IS NULL`;
