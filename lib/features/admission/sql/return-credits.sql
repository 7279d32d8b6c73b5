-- The part of `refunds` that was charged in a budget's current period, or in the one before it. A refund of an older
-- charge returns to no budget.
CREATE FUNCTION release.refunded_in(
  budget anyelement, refunds release.refund[], OUT current_credits bigint, OUT previous_credits bigint
)
LANGUAGE plpgsql STABLE AS $$
DECLARE
  previous_start timestamptz :=
    release.period_start(budget.period_start - interval '1 millisecond', budget.period, budget.period_zone);
BEGIN
  SELECT coalesce(sum(credits) FILTER (WHERE arrived_at >= budget.period_start AND arrived_at < budget.period_end), 0),
    coalesce(sum(credits) FILTER (WHERE arrived_at >= previous_start AND arrived_at < budget.period_start), 0)
  INTO current_credits, previous_credits FROM unnest(refunds);
END $$;

-- Gives refunded credits back to the wallet, the key's ceiling, and the budgets and periods that were charged.
CREATE FUNCTION release.return_credits(refunds release.refund[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  UPDATE wallets wallet
  SET balance = wallet.balance + returned.credits, plan_credits = wallet.plan_credits + returned.plan_credits
  FROM (
    SELECT workspace_id, sum(credits) AS credits, sum(plan_credits) AS plan_credits FROM unnest(refunds) GROUP BY workspace_id
  ) returned WHERE wallet.workspace_id = returned.workspace_id;

  -- A budget stops at zero, in case it never counted the charge: a version without budgets may have made it.
  UPDATE key_budgets budget SET credits_used = budget.credits_used - returned.credits,
    (period_used, previous_used) = (
      SELECT greatest(budget.period_used - current_credits, 0), greatest(budget.previous_used - previous_credits, 0)
      FROM release.refunded_in(budget, returned.own_refunds) WHERE budget.period_limit IS NOT NULL)
  FROM (
    SELECT budget_id, sum(credits) AS credits, array_agg(refund) AS own_refunds FROM unnest(refunds) refund GROUP BY budget_id
  ) returned WHERE budget.id = returned.budget_id;

  UPDATE project_budgets budget SET (period_used, previous_used) = (
    SELECT greatest(budget.period_used - current_credits, 0), greatest(budget.previous_used - previous_credits, 0)
    FROM release.refunded_in(budget, returned.own_refunds))
  FROM (
    SELECT charged_project_id, array_agg(refund) AS own_refunds FROM unnest(refunds) refund GROUP BY charged_project_id
  ) returned WHERE budget.project_id = returned.charged_project_id;

  -- The usage of a key that has moved falls in its new project, but the credits were spent in its old one.
  INSERT INTO project_spend_transfers AS stored (project_id, start, credits)
  SELECT side.project_id, usage_bucket_start(arrived_at) AS start, sum(side.sign * credits)
  FROM unnest(refunds) refund,
    LATERAL (VALUES (refund.charged_project_id, -1), (refund.project_id, 1)) side (project_id, sign)
  WHERE refund.charged_project_id <> refund.project_id GROUP BY side.project_id, start
  ON CONFLICT (project_id, start) DO UPDATE SET credits = stored.credits + excluded.credits;
END $$;
