-- Applies the rules to each request in turn, and writes nothing. It returns a decision for each request (null for an
-- unknown key), and the wallets, key families and project budgets that the requests change. A key's family is the row
-- of `key_budgets` that it shares with the keys it replaces.
--
-- ../rules.ts states the same rules in TypeScript, and a property test holds the two together.
CREATE FUNCTION release.decide_requests(
  requests release.request[], locked text[], plan_rates jsonb, moment timestamptz,
  OUT decisions release.decision[], OUT changed_wallets wallets[], OUT families key_budgets[],
  OUT projects project_budgets[], OUT alert_due boolean
) LANGUAGE plpgsql STABLE AS $$
DECLARE
  TEST_KEY_STEP CONSTANT bigint := 100000;
  TEST_KEY_BURST CONSTANT integer := 20;
  TEST_WORKSPACE_STEP CONSTANT bigint := 20000;
  TEST_WORKSPACE_BURST CONSTANT integer := 100;

  now_us bigint := extract(epoch FROM moment) * 1000000;
  request record;
  decision release.decision;
  refusal text;
  is_limited boolean;
  shared_rate_at bigint;
  wait_us bigint;
  shared_left bigint;
  test_left bigint;
  own_left bigint;
  full_budget text;
  alerted integer;

  -- The rows that the request draws on, as the requests before it left them, and their places in the results.
  wallet wallets;
  wallet_slot integer;
  family key_budgets;
  family_slot integer;
  family_ids text[] := '{}';
  family_refusals integer[] := '{}';
  project project_budgets;
  project_slot integer;
  project_ids text[] := '{}';
BEGIN
  decisions := array_fill(NULL::release.decision, ARRAY[cardinality(requests)]);
  FOR request IN
    SELECT asked.ordinality::integer AS place, asked.verdict, asked.rated, release.time_from_ms(asked.at_ms) AS arrived_at,
      key.id AS key_id, key.workspace_id, key.budget_id, key.project_id, key.mode, key.expires_at, key.revoked_reason,
      coalesce(key.revoked_at, key.grace_ends_at) AS revoked_at, key.max_request_cost, priced.cost,
      CASE
        WHEN key.revoked_at IS NOT NULL OR key.grace_ends_at <= moment THEN 'revoked'
        WHEN key.expires_at <= moment THEN 'expired'
        WHEN key.disabled_at IS NOT NULL THEN 'disabled'
        WHEN stored_wallet.suspended_at IS NOT NULL THEN 'workspace_suspended'
        WHEN cardinality(key.ip_allowlist) > 0 AND (asked.ip <<= ANY (key.ip_allowlist::inet[])) IS NOT TRUE
          THEN 'unauthorized_ip'
        WHEN asked.scope <> 'any' AND (asked.scope = ANY (key.scopes)) IS NOT TRUE THEN 'insufficient_scope'
        WHEN cardinality(key.allowed_domains) > 0 AND asked.domain <> ''
          AND NOT release.is_host_allowed(asked.domain, key.allowed_domains) THEN 'domain_not_allowed'
        WHEN priced.cost + coalesce(asked.paid, 0) > key.max_request_cost THEN 'cost_not_allowed'
      END AS key_refusal,
      release.allowance_of(key.mode, asked.scope, asked.metered) AS allowance,
      CASE key.mode WHEN 'live' THEN priced.plan_rate ELSE TEST_WORKSPACE_BURST END AS shared_burst,
      CASE key.mode WHEN 'live' THEN 1000000 / priced.plan_rate ELSE TEST_WORKSPACE_STEP END AS shared_step,
      CASE key.mode WHEN 'test' THEN TEST_KEY_STEP END AS test_step,
      key.rate_limit AS own_burst, key.rate_window_seconds * 1000000::bigint / key.rate_limit AS own_step,
      CASE WHEN EXISTS (SELECT FROM api_keys newer WHERE newer.replaces_id = key.id)
        THEN release.describe_replacement(key.id, moment) END AS replacement,
      CASE WHEN asked.domain <> '' AND cardinality(key.allowed_domains) > 0 THEN key.allowed_domains END AS allowed_domains,
      CASE WHEN asked.wants_metadata THEN key.metadata END AS metadata,
      stored_wallet, stored_family, stored_project, stored_project.project_id IS NOT NULL AS has_project_budget
    FROM unnest(requests) WITH ORDINALITY asked
    JOIN api_keys key ON key.token_digest = asked.digest
    JOIN key_budgets stored_family ON stored_family.id = key.budget_id
    JOIN wallets stored_wallet ON stored_wallet.workspace_id = key.workspace_id
    LEFT JOIN project_budgets stored_project ON stored_project.project_id = key.project_id,
    LATERAL (
      SELECT CASE key.mode WHEN 'live' THEN asked.cost ELSE 0 END AS cost,
        (plan_rates ->> stored_wallet.plan::text)::integer AS plan_rate
    ) priced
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
    refusal := request.key_refusal;

    is_limited := refusal IS NULL AND request.rated AND coalesce(request.shared_step, request.own_step) IS NOT NULL;
    IF is_limited THEN
      shared_rate_at := CASE request.allowance
        WHEN 'plan' THEN wallet.rate_at
        WHEN 'management' THEN wallet.management_rate_at
        WHEN 'reporting' THEN wallet.reporting_rate_at
        WHEN 'test' THEN wallet.test_rate_at
        WHEN 'test_management' THEN wallet.test_management_rate_at
      END;
      -- No key waits out more than its own window, even for what was used under a stricter limit.
      IF family.own_rate_at > now_us + request.own_burst * request.own_step THEN
        family.own_rate_at := now_us + request.own_burst * request.own_step;
        families[family_slot] := family;
      END IF;
      wait_us := greatest(
        release.rate_wait(shared_rate_at, now_us, request.shared_step, request.shared_burst),
        release.rate_wait(family.test_rate_at, now_us, request.test_step, TEST_KEY_BURST),
        release.rate_wait(family.own_rate_at, now_us, request.own_step, request.own_burst));
      refusal := CASE WHEN wait_us > 0 THEN 'rate_limited' END;
    END IF;

    full_budget := NULL;
    IF request.cost > 0 AND (family.period_limit IS NOT NULL OR request.has_project_budget) THEN
      IF request.arrived_at >= family.period_end THEN
        family := release.start_period(family, request.workspace_id, request.arrived_at);
      END IF;
      project_slot := array_position(project_ids, request.project_id);
      project := coalesce(projects[project_slot], request.stored_project);
      IF request.arrived_at >= project.period_end THEN
        project := release.start_period(project, request.workspace_id, request.arrived_at);
      END IF;
      full_budget := CASE
        WHEN release.budget_used(family, request.arrived_at) + request.cost > family.period_limit THEN 'key'
        WHEN release.budget_used(project, request.arrived_at) + request.cost > project.period_limit THEN 'project'
      END;
    END IF;

    refusal := CASE
      WHEN refusal IS NOT NULL THEN refusal
      WHEN family.credits_used + greatest(request.cost, 1) > family.credit_ceiling THEN 'key_ceiling_exceeded'
      WHEN full_budget IS NOT NULL THEN 'budget_exceeded'
      WHEN request.cost > greatest(wallet.balance, 0) THEN 'workspace_balance'
      WHEN request.verdict NOT IN ('ok', 'pending', 'checked') THEN request.verdict
    END;

    decision.outcome := coalesce(refusal, request.verdict);
    decision.key_id := request.key_id;
    decision.workspace_id := request.workspace_id;
    decision.project_id := request.project_id;
    decision.mode := request.mode;
    decision.charged := CASE WHEN decision.outcome IN ('ok', 'pending') THEN request.cost ELSE 0 END;
    decision.plan_cost := least(decision.charged, wallet.plan_credits);
    decision.balance := wallet.balance - decision.charged;
    decision.replacement := request.replacement;
    decision.allowed_domains := request.allowed_domains;
    decision.metadata := request.metadata;

    IF is_limited THEN
      IF refusal IS NULL THEN
        shared_rate_at := release.rate_after_request(shared_rate_at, now_us, request.shared_step);
        family.test_rate_at := release.rate_after_request(family.test_rate_at, now_us, request.test_step);
        family.own_rate_at := release.rate_after_request(family.own_rate_at, now_us, request.own_step);
        CASE request.allowance
          WHEN 'plan' THEN wallet.rate_at := shared_rate_at;
          WHEN 'management' THEN wallet.management_rate_at := shared_rate_at;
          WHEN 'reporting' THEN wallet.reporting_rate_at := shared_rate_at;
          WHEN 'test' THEN wallet.test_rate_at := shared_rate_at;
          WHEN 'test_management' THEN wallet.test_management_rate_at := shared_rate_at;
        END CASE;
      END IF;
      shared_left := release.rate_left(shared_rate_at, now_us, request.shared_step, request.shared_burst);
      test_left := release.rate_left(family.test_rate_at, now_us, request.test_step, TEST_KEY_BURST);
      own_left := release.rate_left(family.own_rate_at, now_us, request.own_step, request.own_burst);
      decision.rate := CASE least(own_left, test_left, shared_left)
        WHEN own_left THEN release.rate_status(family.own_rate_at, now_us, request.own_burst, own_left)
        WHEN test_left THEN release.rate_status(family.test_rate_at, now_us, TEST_KEY_BURST, test_left)
        ELSE release.rate_status(shared_rate_at, now_us, request.shared_burst, shared_left)
      END;
    END IF;

    IF (decision.charged > 0 OR refusal = 'budget_exceeded') AND family.period_limit IS NOT NULL THEN
      alerted := family.alerted_percent;
      family := release.count_spend(family, request.arrived_at, decision.charged, full_budget = 'key');
      alert_due := alert_due OR family.alerted_percent > alerted;
      families[family_slot] := family;
    END IF;
    IF (decision.charged > 0 OR refusal = 'budget_exceeded') AND request.has_project_budget THEN
      alerted := project.alerted_percent;
      project := release.count_spend(project, request.arrived_at, decision.charged, full_budget = 'project');
      alert_due := alert_due OR project.alerted_percent > alerted;
      project_slot := coalesce(project_slot, cardinality(project_ids) + 1);
      project_ids[project_slot] := request.project_id;
      projects[project_slot] := project;
    END IF;

    IF refusal IS NOT NULL THEN
      decision.refusal_number := coalesce(family_refusals[family_slot], 0) + 1;
      family_refusals[family_slot] := decision.refusal_number;
      decision.detail := CASE refusal
        WHEN 'revoked' THEN json_build_object('revoked_at', request.revoked_at,
          'reason', coalesce(request.revoked_reason, 'Rotated; its grace period ended'))
        WHEN 'expired' THEN json_build_object('expired_at', request.expires_at)
        WHEN 'cost_not_allowed' THEN json_build_object('max_request_cost', request.max_request_cost)
        WHEN 'rate_limited' THEN json_build_object('wait_us', wait_us)
        WHEN 'key_ceiling_exceeded'
          THEN json_build_object('credit_ceiling', family.credit_ceiling, 'credits_used', family.credits_used)
        WHEN 'budget_exceeded' THEN CASE full_budget
          WHEN 'key' THEN release.budget_refusal(family, full_budget, request.arrived_at)
          ELSE release.budget_refusal(project, full_budget, request.arrived_at)
        END
      END;
    ELSIF is_limited OR decision.charged > 0 THEN
      wallet.balance := decision.balance;
      wallet.plan_credits := wallet.plan_credits - decision.plan_cost;
      family.credits_used := family.credits_used + decision.charged;
      changed_wallets[wallet_slot] := wallet;
      families[family_slot] := family;
    END IF;
    decisions[request.place] := decision;
  END LOOP;
END $$;
