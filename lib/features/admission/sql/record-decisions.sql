-- Writes what `decide_requests` decided: balances, spends and rates, and the admitted requests' usage and log rows.
-- It applies no rule.
CREATE FUNCTION release.record_decisions(
  requests release.request[], decisions release.decision[], changed_wallets wallets[], families key_budgets[],
  projects project_budgets[], moment timestamptz
) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  WITH admitted AS (
    SELECT id, release.time_from_ms(at_ms) AS created_at, workspace_id, mode, key_id, project_id, scope, endpoint, metered,
      outcome, charged, plan_cost, ip, target, coalesce(domain, '') AS domain, tag, batch_id, settle_within_ms
    FROM unnest(requests, decisions) WHERE outcome IN ('ok', 'pending')
  ), charged_wallets AS (
    UPDATE wallets stored
    SET balance = wallet.balance, plan_credits = wallet.plan_credits, rate_at = wallet.rate_at,
      management_rate_at = wallet.management_rate_at, reporting_rate_at = wallet.reporting_rate_at,
      test_rate_at = wallet.test_rate_at, test_management_rate_at = wallet.test_management_rate_at
    FROM unnest(changed_wallets) wallet WHERE stored.workspace_id = wallet.workspace_id
  ), charged_families AS (
    UPDATE key_budgets stored
    SET credits_used = family.credits_used, own_rate_at = family.own_rate_at, test_rate_at = family.test_rate_at,
      period_start = family.period_start, period_end = family.period_end, period_zone = family.period_zone,
      period_used = family.period_used, previous_used = family.previous_used, alerted_percent = family.alerted_percent
    FROM unnest(families) family WHERE stored.id = family.id
  ), counted AS (
    INSERT INTO usage_buckets AS bucket (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain,
      latency_bin, tag, requests, credits, refunded)
    SELECT workspace_id, mode, usage_bucket_start(created_at) AS start, key_id, endpoint, metered, outcome,
      CASE WHEN outcome = 'ok' THEN domain ELSE '' END AS counted_domain, -1, coalesce(tag, ''), count(*), sum(charged), 0
    FROM admitted
    GROUP BY key_id, workspace_id, mode, start, endpoint, metered, outcome, counted_domain, coalesce(tag, '')
    ON CONFLICT ON CONSTRAINT usage_buckets_pkey
    DO UPDATE SET requests = bucket.requests + excluded.requests, credits = bucket.credits + excluded.credits
  )
  INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, project_id, scope, endpoint, metered, outcome,
    cost, plan_cost, ip, target, domain, tag, batch_id, settle_by)
  SELECT id, created_at, workspace_id, mode, key_id, project_id, scope, endpoint, metered, outcome,
    charged, plan_cost, ip, target, domain, tag, batch_id, moment + settle_within_ms * interval '1 millisecond'
  FROM admitted;

  IF projects IS NOT NULL THEN
    UPDATE project_budgets stored
    SET period_start = project.period_start, period_end = project.period_end, period_zone = project.period_zone,
      period_used = project.period_used, previous_used = project.previous_used, alerted_percent = project.alerted_percent
    FROM unnest(projects) project WHERE stored.project_id = project.project_id;
  END IF;
END $$;
