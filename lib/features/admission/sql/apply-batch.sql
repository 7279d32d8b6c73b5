-- The one entry to admission: it settles finished requests, then checks and charges new ones, in one statement and so
-- one commit. It returns a row for each settlement, with only its `outcome`, and then one for each request. Either list
-- may be null. With `lock_wait_ms` 0, a wallet held by another transaction is skipped instead of waited for. Only tests
-- give `fixed_moment`.
--
-- Every table is reached by its key, whatever the statistics say: they are wrong for a new day's partition and for
-- tables that were small a minute ago, and one plan must serve the connection's whole life.
CREATE FUNCTION release.apply_batch(
  request_list jsonb, settlement_list jsonb, plan_rates jsonb, lock_wait_ms integer, fixed_moment timestamptz
) RETURNS SETOF release.decision LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off SET lock_timeout = '1s'
AS $$
DECLARE
  requests release.request[];
  digests text[];
  any_noted boolean;
  settlements release.settlement[];
  wanted text[];
  locked text[];
  stored_wallets wallets[];
  settled text;
  answer release.decision;
  moment timestamptz;
  decided record;
BEGIN
  IF request_list IS NOT NULL THEN
    SELECT array_agg(request), array_agg(digest), bool_or(noted) INTO requests, digests, any_noted
    FROM jsonb_populate_recordset(NULL::release.request, request_list) request;
    wanted := ARRAY(SELECT workspace_id FROM api_keys WHERE token_digest = ANY (digests));
  END IF;
  IF settlement_list IS NOT NULL THEN
    settlements :=
      ARRAY(SELECT settlement FROM jsonb_populate_recordset(NULL::release.settlement, settlement_list) settlement);
    wanted := wanted || ARRAY(SELECT workspace_id FROM api_keys WHERE id = ANY (ARRAY(SELECT key_id FROM unnest(settlements))));
  END IF;

  -- Locking in one order rules out deadlocks. All that follows reads rows as they are after the wait.
  IF lock_wait_ms > 0 THEN
    PERFORM set_config('lock_timeout', lock_wait_ms::text, true);
    SELECT array_agg(id), array_agg(wallet) INTO locked, stored_wallets FROM (
      SELECT workspace_id AS id, wallet FROM wallets wallet WHERE workspace_id = ANY (wanted)
      ORDER BY workspace_id FOR NO KEY UPDATE) held;
  ELSE
    SELECT array_agg(id), array_agg(wallet) INTO locked, stored_wallets FROM (
      SELECT workspace_id AS id, wallet FROM wallets wallet WHERE workspace_id = ANY (wanted)
      FOR NO KEY UPDATE SKIP LOCKED) held;
  END IF;

  IF settlements IS NOT NULL THEN
    FOREACH settled IN ARRAY coalesce(release.settle_requests(settlements, coalesce(locked, '{}')), '{}') LOOP
      answer.outcome := settled;
      RETURN NEXT answer;
    END LOOP;
  END IF;
  IF requests IS NULL THEN
    RETURN;
  END IF;
  IF settlements IS NOT NULL THEN
    -- Refunds may have changed them.
    SELECT array_agg(workspace_id), array_agg(wallet) INTO locked, stored_wallets
    FROM wallets wallet WHERE workspace_id = ANY (locked);
  END IF;

  moment := coalesce(fixed_moment, clock_timestamp());
  decided := release.decide_requests(requests, digests, locked, stored_wallets, plan_rates, moment);
  IF decided.alert_due THEN
    PERFORM release.queue_budget_alerts(decided.families, decided.projects);
  END IF;
  PERFORM release.record_decisions(
    requests, decided.decisions, decided.changed_wallets, decided.families, decided.projects, moment);
  IF decided.any_refused THEN
    PERFORM release.record_refusals(requests, decided.decisions);
  END IF;
  IF any_noted THEN
    PERFORM release.record_use(requests, decided.decisions, moment);
  END IF;
  FOREACH answer IN ARRAY decided.decisions LOOP
    RETURN NEXT answer;
  END LOOP;
END $$;

-- Settles within the caller's own statement or transaction, and answers for each settlement.
CREATE FUNCTION release.settle_now(settlement_list jsonb, lock_wait_ms integer) RETURNS text[] LANGUAGE plpgsql AS $$
BEGIN
  RETURN ARRAY(SELECT outcome FROM release.apply_batch(NULL, settlement_list, NULL, lock_wait_ms, NULL));
END $$;
