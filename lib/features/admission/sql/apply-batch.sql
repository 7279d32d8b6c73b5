-- The one entry to admission: it settles finished requests, then checks and charges new ones, in one statement and so
-- one commit. With `lock_wait_ms` 0, a wallet held by another transaction is skipped instead of waited for. Only tests
-- give `fixed_moment`.
--
-- Every table is reached by its key, whatever the statistics say: they are wrong for a new day's partition and for
-- tables that were small a minute ago, and one plan must serve the connection's whole life.
CREATE FUNCTION release.apply_batch(
  request_list json, settlement_list json, plan_rates jsonb, lock_wait_ms integer, fixed_moment timestamptz = NULL
) RETURNS json LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off SET lock_timeout = '1s'
AS $$
DECLARE
  requests release.request[] :=
    ARRAY(SELECT request FROM json_populate_recordset(NULL::release.request, request_list) request);
  settlements release.settlement[] :=
    ARRAY(SELECT settlement FROM json_populate_recordset(NULL::release.settlement, settlement_list) settlement);
  wanted text[] := ARRAY(
    SELECT workspace_id FROM api_keys WHERE token_digest = ANY (ARRAY(SELECT digest FROM unnest(requests)))
    UNION
    SELECT workspace_id FROM api_keys WHERE id = ANY (ARRAY(SELECT key_id FROM unnest(settlements))));
  locked text[];
  moment timestamptz;
  settled text[] := '{}';
  decided record;
BEGIN
  -- Locking in one order rules out deadlocks. All that follows reads rows as they are after the wait.
  IF lock_wait_ms > 0 THEN
    PERFORM set_config('lock_timeout', lock_wait_ms::text, true);
    locked := ARRAY(
      SELECT workspace_id FROM wallets WHERE workspace_id = ANY (wanted) ORDER BY workspace_id FOR NO KEY UPDATE);
  ELSE
    locked := ARRAY(SELECT workspace_id FROM wallets WHERE workspace_id = ANY (wanted) FOR NO KEY UPDATE SKIP LOCKED);
  END IF;

  IF cardinality(settlements) > 0 THEN
    settled := release.settle_requests(settlements, locked);
  END IF;
  IF cardinality(requests) = 0 THEN
    RETURN json_build_object('settled', settled, 'decisions', '[]'::json);
  END IF;

  moment := coalesce(fixed_moment, clock_timestamp());
  decided := release.decide_requests(requests, locked, plan_rates, moment);
  IF decided.alert_due THEN
    PERFORM release.queue_budget_alerts(decided.families, decided.projects);
  END IF;
  PERFORM release.record_decisions(
    requests, decided.decisions, decided.changed_wallets, decided.families, decided.projects, moment);
  IF EXISTS (SELECT FROM unnest(requests) WHERE noted) THEN
    PERFORM release.record_use(requests, decided.decisions, moment);
  END IF;
  RETURN json_build_object('settled', settled, 'decisions', decided.decisions);
END $$;
