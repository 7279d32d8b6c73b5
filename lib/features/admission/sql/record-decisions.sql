-- Writes what `decide_requests` decided: balances, spends, rates, usage and the request log. It applies no rule.
CREATE FUNCTION release.record_decisions(
  requests release.request[], decisions release.decision[], changed_wallets wallets[], families key_budgets[],
  projects project_budgets[], moment timestamptz
) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  -- Per key, endpoint, error and bucket. The rest are only counted, so a flood cannot fill the disk.
  MAX_LOGGED_REFUSALS CONSTANT integer := 100;
BEGIN
  WITH decided AS (
    SELECT *, release.time_from_ms(at_ms) AS created_at, usage_bucket_start(release.time_from_ms(at_ms)) AS bucket_start
    FROM unnest(requests, decisions)
    WHERE key_id IS NOT NULL AND outcome <> 'checked'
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
    SELECT workspace_id, mode, bucket_start, key_id, endpoint, metered, outcome,
      CASE WHEN outcome = 'ok' THEN domain ELSE '' END AS counted_domain, -1,
      CASE WHEN refusal_number IS NULL THEN coalesce(tag, '') ELSE '' END AS counted_tag, count(*), sum(charged), 0
    FROM decided
    GROUP BY workspace_id, mode, bucket_start, key_id, endpoint, metered, outcome, counted_domain, counted_tag
    ON CONFLICT ON CONSTRAINT usage_buckets_pkey
    DO UPDATE SET requests = bucket.requests + excluded.requests, credits = bucket.credits + excluded.credits
  )
  INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, cost,
    plan_cost, ip, target, domain, tag, project_id, batch_id, settle_by)
  SELECT id, created_at, workspace_id, mode, key_id, scope, endpoint, metered, outcome, charged,
    plan_cost, ip, target, CASE WHEN refusal_number IS NULL THEN domain ELSE '' END,
    CASE WHEN refusal_number IS NULL THEN tag END, project_id, batch_id,
    CASE WHEN outcome = 'pending' THEN moment + settle_within_ms * interval '1 millisecond' END
  FROM decided
  WHERE refusal_number IS NULL OR refusal_number + coalesce((
    SELECT bucket.requests FROM usage_buckets bucket
    WHERE (bucket.workspace_id, bucket.mode, bucket.start, bucket.key_id, bucket.endpoint, bucket.metered,
        bucket.outcome, bucket.domain, bucket.latency_bin, bucket.tag)
      = (decided.workspace_id, decided.mode, decided.bucket_start, decided.key_id, decided.endpoint, decided.metered,
        decided.outcome, '', -1, '')
  ), 0) <= MAX_LOGGED_REFUSALS;

  IF projects IS NOT NULL THEN
    UPDATE project_budgets stored
    SET period_start = project.period_start, period_end = project.period_end, period_zone = project.period_zone,
      period_used = project.period_used, previous_used = project.previous_used, alerted_percent = project.alerted_percent
    FROM unnest(projects) project WHERE stored.project_id = project.project_id;
  END IF;
END $$;
