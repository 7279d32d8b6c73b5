-- Applies the rules to each request in turn, and writes nothing. It returns a decision for each request (null for an
-- unknown key), and the wallets and key families as the admitted requests leave them. A key's family is the row of
-- `key_budgets` that it shares with the keys it replaces.
CREATE FUNCTION release.decide_requests(
  requests release.request[], locked text[], plan_rates jsonb, moment timestamptz,
  OUT decisions release.decision[], OUT changed_wallets wallets[], OUT families key_budgets[]
) LANGUAGE plpgsql STABLE AS $$
DECLARE
  TEST_KEY_STEP CONSTANT bigint := 100000;
  TEST_KEY_BURST CONSTANT integer := 20;

  now_us bigint := extract(epoch FROM moment) * 1000000;
  request record;
  decision release.decision;
  refusal text;
  wait_us bigint;

  wallet wallets;
  wallet_slot integer;
  family key_budgets;
  family_slot integer;
  family_ids text[] := '{}';
  family_refusals integer[] := '{}';
BEGIN
  decisions := array_fill(NULL::release.decision, ARRAY[cardinality(requests)]);
  FOR request IN
    SELECT asked.ordinality::integer AS place, asked.verdict, asked.rated,
      key.id AS key_id, key.workspace_id, key.budget_id, key.mode, key.expires_at, key.revoked_reason,
      coalesce(key.revoked_at, key.grace_ends_at) AS revoked_at,
      CASE
        WHEN key.revoked_at IS NOT NULL OR key.grace_ends_at <= moment THEN 'revoked'
        WHEN key.expires_at <= moment THEN 'expired'
        WHEN key.disabled_at IS NOT NULL THEN 'disabled'
        WHEN cardinality(key.ip_allowlist) > 0 AND (asked.ip <<= ANY (key.ip_allowlist::inet[])) IS NOT TRUE
          THEN 'unauthorized_ip'
        WHEN (asked.scope = ANY (key.scopes)) IS NOT TRUE THEN 'insufficient_scope'
      END AS key_refusal,
      CASE key.mode WHEN 'live' THEN asked.cost ELSE 0 END AS cost,
      CASE key.mode WHEN 'live' THEN (plan_rates ->> stored_wallet.plan::text)::integer END AS plan_rate,
      CASE key.mode WHEN 'test' THEN TEST_KEY_STEP END AS test_step,
      key.rate_limit, key.rate_window_seconds * 1000000::bigint / key.rate_limit AS own_step,
      stored_wallet, stored_family
    FROM unnest(requests) WITH ORDINALITY asked
    JOIN api_keys key ON key.token_digest = asked.digest
    JOIN key_budgets stored_family ON stored_family.id = key.budget_id
    JOIN wallets stored_wallet ON stored_wallet.workspace_id = key.workspace_id
    ORDER BY asked.ordinality
  LOOP
    decision := NULL;
    wallet_slot := array_position(locked, request.workspace_id);
    IF wallet_slot IS NULL THEN
      decision.outcome := 'busy';
      decisions[request.place] := decision;
      CONTINUE;
    END IF;
    wallet := coalesce(changed_wallets[wallet_slot], request.stored_wallet);
    family_slot := array_position(family_ids, request.budget_id);
    IF family_slot IS NULL THEN
      family_slot := cardinality(family_ids) + 1;
      family_ids[family_slot] := request.budget_id;
    END IF;
    family := coalesce(families[family_slot], request.stored_family);

    wait_us := CASE WHEN request.rated THEN greatest(
      release.rate_wait(wallet.rate_at, now_us, 1000000 / request.plan_rate, request.plan_rate),
      release.rate_wait(family.test_rate_at, now_us, request.test_step, TEST_KEY_BURST),
      release.rate_wait(family.own_rate_at, now_us, request.own_step, request.rate_limit)) END;
    refusal := CASE
      WHEN request.key_refusal IS NOT NULL THEN request.key_refusal
      WHEN wait_us > 0 THEN 'rate_limited'
      WHEN family.credits_used + greatest(request.cost, 1) > family.credit_ceiling THEN 'key_ceiling_exceeded'
      WHEN request.cost > greatest(wallet.balance, 0) THEN 'workspace_balance'
      WHEN request.verdict NOT IN ('ok', 'pending', 'checked') THEN request.verdict
    END;

    decision.outcome := coalesce(refusal, request.verdict);
    decision.key_id := request.key_id;
    decision.workspace_id := request.workspace_id;
    decision.mode := request.mode;
    decision.charged := CASE WHEN decision.outcome IN ('ok', 'pending') THEN request.cost ELSE 0 END;
    decision.plan_cost := least(decision.charged, wallet.plan_credits);
    decision.balance := wallet.balance - decision.charged;

    IF refusal IS NULL THEN
      IF wait_us IS NOT NULL THEN
        wallet.rate_at := release.rate_after_request(wallet.rate_at, now_us, 1000000 / request.plan_rate);
        family.test_rate_at := release.rate_after_request(family.test_rate_at, now_us, request.test_step);
        family.own_rate_at := release.rate_after_request(family.own_rate_at, now_us, request.own_step);
      END IF;
      wallet.balance := decision.balance;
      wallet.plan_credits := wallet.plan_credits - decision.plan_cost;
      family.credits_used := family.credits_used + decision.charged;
      changed_wallets[wallet_slot] := wallet;
      families[family_slot] := family;
    ELSE
      decision.refusal_number := coalesce(family_refusals[family_slot], 0) + 1;
      family_refusals[family_slot] := decision.refusal_number;
      decision.detail := CASE refusal
        WHEN 'revoked' THEN json_build_object('revoked_at', request.revoked_at,
          'reason', coalesce(request.revoked_reason, 'Rotated; its grace period ended'))
        WHEN 'expired' THEN json_build_object('expired_at', request.expires_at)
        WHEN 'rate_limited' THEN json_build_object('wait_us', wait_us)
        WHEN 'key_ceiling_exceeded'
          THEN json_build_object('credit_ceiling', family.credit_ceiling, 'credits_used', family.credits_used)
      END;
    END IF;
    decisions[request.place] := decision;
  END LOOP;
END $$;
