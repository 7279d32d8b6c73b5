-- Applies the rules to each request in turn, and writes nothing. It returns a decision for each request, and the
-- wallets, key families and project budgets that the requests change. A key's family is the row of `key_budgets` that
-- it shares with the keys it replaces.
--
-- ../rules.ts states the same rules in TypeScript, and a property test holds the two together.
CREATE FUNCTION release.decide_requests(
  requests release.request[], digests text[], locked text[], stored_wallets wallets[], plan_rates jsonb,
  moment timestamptz,
  OUT decisions release.decision[], OUT changed_wallets wallets[], OUT families key_budgets[],
  OUT projects project_budgets[], OUT any_refused boolean, OUT alert_due boolean
) LANGUAGE plpgsql STABLE AS $$
DECLARE
  TEST_KEY_STEP CONSTANT bigint := 100000;
  TEST_KEY_BURST CONSTANT integer := 20;
  TEST_WORKSPACE_STEP CONSTANT bigint := 20000;
  TEST_WORKSPACE_BURST CONSTANT integer := 100;

  now_us bigint := extract(epoch FROM moment) * 1000000;
  keys release.key[];
  key_digests text[];
  stored_families key_budgets[];
  family_ids text[];
  stored_projects project_budgets[];
  project_ids text[];
  family_refusals integer[];

  -- The rows that the request draws on, as the requests before it left them, and their places in the arrays.
  key release.key;
  wallet wallets;
  wallet_slot integer;
  family key_budgets;
  family_slot integer;
  project project_budgets;
  project_slot integer;

  place integer := 0;
  request release.request;
  decision release.decision;
  cost integer;
  refusal text;
  is_limited boolean;
  allowance text;
  shared_burst integer;
  shared_step bigint;
  test_step bigint;
  shared_rate_at bigint;
  wait_us bigint;
  shared_left bigint;
  test_left bigint;
  own_left bigint;
  is_budgeted boolean;
  arrived_at timestamptz;
  full_budget text;
  alerted integer;
BEGIN
  SELECT array_agg(found.key), array_agg((found.key).digest), array_agg(found.family), array_agg((found.family).id),
    array_agg(found.project), array_agg((found.project).project_id)
  INTO keys, key_digests, stored_families, family_ids, stored_projects, project_ids
  FROM release.find_keys(digests, moment) found;

  FOREACH request IN ARRAY requests LOOP
    place := place + 1;
    IF request.digest IS DISTINCT FROM key.digest THEN
      key := keys[array_position(key_digests, request.digest)];
      wallet_slot := array_position(locked, key.workspace_id);
      wallet := coalesce(changed_wallets[wallet_slot], stored_wallets[wallet_slot]);
      family_slot := array_position(family_ids, key.budget_id);
      family := coalesce(families[family_slot], stored_families[family_slot]);
      project_slot := array_position(project_ids, key.project_id);
      shared_burst := CASE key.mode WHEN 'live' THEN (plan_rates ->> wallet.plan::text)::integer ELSE TEST_WORKSPACE_BURST END;
    END IF;
    decision := NULL;
    IF wallet_slot IS NULL THEN
      decision.outcome := CASE WHEN key.id IS NOT NULL THEN 'busy' END;
      decisions[place] := decision;
      CONTINUE;
    END IF;

    cost := CASE key.mode WHEN 'live' THEN request.cost ELSE 0 END;
    refusal := CASE
      WHEN key.ended IS NOT NULL THEN key.ended
      WHEN wallet.suspended_at IS NOT NULL THEN 'workspace_suspended'
      WHEN key.ip_allowlist IS NOT NULL AND (request.ip <<= ANY (key.ip_allowlist)) IS NOT TRUE THEN 'unauthorized_ip'
      WHEN request.scope <> 'any' AND (request.scope = ANY (key.scopes)) IS NOT TRUE THEN 'insufficient_scope'
      WHEN NOT release.is_host_allowed(request.domain, key.allowed_domains) THEN 'domain_not_allowed'
      WHEN cost + coalesce(request.paid, 0) > key.max_request_cost THEN 'cost_not_allowed'
    END;

    is_limited := refusal IS NULL AND request.rated AND coalesce(shared_burst, key.rate_burst) IS NOT NULL;
    IF is_limited THEN
      allowance := release.allowance_of(key.mode, request.scope, request.metered);
      shared_step := CASE key.mode WHEN 'live' THEN 1000000 / shared_burst ELSE TEST_WORKSPACE_STEP END;
      test_step := CASE key.mode WHEN 'test' THEN TEST_KEY_STEP END;
      shared_rate_at := CASE allowance
        WHEN 'plan' THEN wallet.rate_at
        WHEN 'management' THEN wallet.management_rate_at
        WHEN 'reporting' THEN wallet.reporting_rate_at
        WHEN 'test' THEN wallet.test_rate_at
        WHEN 'test_management' THEN wallet.test_management_rate_at
      END;
      -- No key waits out more than its own window, even for what was used under a stricter limit.
      IF family.own_rate_at > now_us + key.rate_burst * key.rate_step THEN
        family.own_rate_at := now_us + key.rate_burst * key.rate_step;
        families[family_slot] := family;
      END IF;
      wait_us := greatest(
        release.rate_wait(shared_rate_at, now_us, shared_step, shared_burst),
        release.rate_wait(family.test_rate_at, now_us, test_step, TEST_KEY_BURST),
        release.rate_wait(family.own_rate_at, now_us, key.rate_step, key.rate_burst));
      refusal := CASE WHEN wait_us > 0 THEN 'rate_limited' END;
    END IF;

    is_budgeted := cost > 0 AND (family.period_limit IS NOT NULL OR project_slot IS NOT NULL);
    IF is_budgeted THEN
      arrived_at := release.time_from_ms(request.at_ms);
      IF arrived_at >= family.period_end THEN
        family := release.start_period(family, key.workspace_id, arrived_at);
      END IF;
      project := coalesce(projects[project_slot], stored_projects[project_slot]);
      IF arrived_at >= project.period_end THEN
        project := release.start_period(project, key.workspace_id, arrived_at);
      END IF;
      full_budget := CASE
        WHEN release.budget_used(family, arrived_at) + cost > family.period_limit THEN 'key'
        WHEN release.budget_used(project, arrived_at) + cost > project.period_limit THEN 'project'
      END;
    END IF;

    refusal := CASE
      WHEN refusal IS NOT NULL THEN refusal
      WHEN family.credits_used + greatest(cost, 1) > family.credit_ceiling THEN 'key_ceiling_exceeded'
      WHEN is_budgeted AND full_budget IS NOT NULL THEN 'budget_exceeded'
      WHEN cost > greatest(wallet.balance, 0) THEN 'workspace_balance'
      WHEN request.verdict NOT IN ('ok', 'pending', 'checked') THEN request.verdict
    END;

    decision.outcome := coalesce(refusal, request.verdict);
    decision.key_id := key.id;
    decision.workspace_id := key.workspace_id;
    decision.project_id := key.project_id;
    decision.mode := key.mode;
    decision.charged := CASE WHEN decision.outcome IN ('ok', 'pending') THEN cost ELSE 0 END;
    decision.plan_cost := least(decision.charged, wallet.plan_credits);
    decision.balance := wallet.balance - decision.charged;
    IF key.replacement IS NOT NULL OR key.allowed_domains IS NOT NULL OR key.metadata IS NOT NULL THEN
      decision.replacement := key.replacement;
      decision.allowed_domains := CASE WHEN request.domain IS NOT NULL THEN key.allowed_domains END;
      decision.metadata := CASE WHEN request.wants_metadata THEN key.metadata END;
    END IF;

    IF is_limited THEN
      IF refusal IS NULL THEN
        shared_rate_at := release.rate_after_request(shared_rate_at, now_us, shared_step);
        family.test_rate_at := release.rate_after_request(family.test_rate_at, now_us, test_step);
        family.own_rate_at := release.rate_after_request(family.own_rate_at, now_us, key.rate_step);
        CASE allowance
          WHEN 'plan' THEN wallet.rate_at := shared_rate_at;
          WHEN 'management' THEN wallet.management_rate_at := shared_rate_at;
          WHEN 'reporting' THEN wallet.reporting_rate_at := shared_rate_at;
          WHEN 'test' THEN wallet.test_rate_at := shared_rate_at;
          WHEN 'test_management' THEN wallet.test_management_rate_at := shared_rate_at;
        END CASE;
      END IF;
      shared_left := release.rate_left(shared_rate_at, now_us, shared_step, shared_burst);
      test_left := release.rate_left(family.test_rate_at, now_us, test_step, TEST_KEY_BURST);
      own_left := release.rate_left(family.own_rate_at, now_us, key.rate_step, key.rate_burst);
      decision.rate := CASE least(own_left, test_left, shared_left)
        WHEN own_left THEN release.rate_status(family.own_rate_at, now_us, key.rate_burst, own_left)
        WHEN test_left THEN release.rate_status(family.test_rate_at, now_us, TEST_KEY_BURST, test_left)
        ELSE release.rate_status(shared_rate_at, now_us, shared_burst, shared_left)
      END;
    END IF;

    IF is_budgeted AND (decision.charged > 0 OR refusal = 'budget_exceeded') THEN
      alerted := coalesce(family.alerted_percent, 0) + coalesce(project.alerted_percent, 0);
      IF family.period_limit IS NOT NULL THEN
        family := release.count_spend(family, arrived_at, decision.charged, full_budget = 'key');
        families[family_slot] := family;
      END IF;
      IF project_slot IS NOT NULL THEN
        project := release.count_spend(project, arrived_at, decision.charged, full_budget = 'project');
        projects[project_slot] := project;
      END IF;
      alert_due := alert_due OR coalesce(family.alerted_percent, 0) + coalesce(project.alerted_percent, 0) > alerted;
    END IF;

    IF refusal IS NOT NULL THEN
      any_refused := true;
      decision.refusal_number := coalesce(family_refusals[family_slot], 0) + 1;
      family_refusals[family_slot] := decision.refusal_number;
      decision.detail := CASE refusal
        WHEN key.ended THEN key.ended_detail
        WHEN 'cost_not_allowed' THEN json_build_object('max_request_cost', key.max_request_cost)
        WHEN 'rate_limited' THEN json_build_object('wait_us', wait_us)
        WHEN 'key_ceiling_exceeded'
          THEN json_build_object('credit_ceiling', family.credit_ceiling, 'credits_used', family.credits_used)
        WHEN 'budget_exceeded' THEN CASE full_budget
          WHEN 'key' THEN release.budget_refusal(family, full_budget, arrived_at)
          ELSE release.budget_refusal(project, full_budget, arrived_at)
        END
      END;
    ELSIF is_limited OR decision.charged > 0 THEN
      wallet.balance := decision.balance;
      wallet.plan_credits := wallet.plan_credits - decision.plan_cost;
      family.credits_used := family.credits_used + decision.charged;
      changed_wallets[wallet_slot] := wallet;
      families[family_slot] := family;
    END IF;
    decisions[place] := decision;
  END LOOP;
END $$;
