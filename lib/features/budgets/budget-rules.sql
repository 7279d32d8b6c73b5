-- How a budget counts. Each `budget` here is a row of `key_budgets` or of `project_budgets`, which name their columns
-- alike. A request belongs to the period in which it arrived, as it does in usage and in the request log.

-- Postgres would check these bodies as if `anyelement` were an integer.
SET LOCAL check_function_bodies = off;

-- Where the clocks go back at midnight, Postgres picks the second midnight. A day begins at the first.
CREATE FUNCTION release.first_instant(local_time timestamp, zone text) RETURNS timestamptz LANGUAGE plpgsql STABLE AS $$
DECLARE
  instant timestamptz := local_time AT TIME ZONE zone;
  hour_before timestamptz := instant - interval '1 hour';
BEGIN
  RETURN CASE WHEN hour_before AT TIME ZONE zone = local_time THEN hour_before ELSE instant END;
END $$;

-- The start of the calendar period around `moment`, or of one that many periods later.
CREATE FUNCTION release.period_start(moment timestamptz, period text, zone text, periods_later integer = 0)
RETURNS timestamptz LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN release.first_instant(
    date_trunc(period, moment AT TIME ZONE zone) + (periods_later || ' ' || period)::interval, zone);
END $$;

-- Moves a budget whose period has ended on to the period around `moment`. This is the whole reset: no job is involved.
CREATE FUNCTION release.start_period(budget anyelement, workspace text, moment timestamptz) RETURNS anyelement
LANGUAGE plpgsql STABLE AS $$
DECLARE
  zone text := (SELECT time_zone FROM workspaces WHERE id = workspace);
  -- After a change of time zone, the period that has ended may have run past the new zone's midnight.
  next_start timestamptz := greatest(release.period_start(moment, budget.period, zone), budget.period_end);
BEGIN
  budget.previous_used := CASE WHEN next_start = budget.period_end THEN budget.period_used ELSE 0 END;
  budget.period_used := 0;
  budget.alerted_percent := 0;
  budget.period_start := next_start;
  budget.period_end := release.period_start(moment, budget.period, zone, 1);
  budget.period_zone := zone;
  RETURN budget;
END $$;

-- Null without a budget.
CREATE FUNCTION release.budget_used(budget anyelement, arrived_at timestamptz) RETURNS bigint LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN arrived_at < (budget).period_start THEN (budget).previous_used ELSE (budget).period_used END
$$;

CREATE FUNCTION release.budget_refusal(budget anyelement, level text, arrived_at timestamptz) RETURNS json
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN json_build_object('level', level, 'credits', budget.period_limit, 'period', budget.period,
    'used', release.budget_used(budget, arrived_at),
    'resets_at', CASE WHEN arrived_at < budget.period_start THEN budget.period_start ELSE budget.period_end END);
END $$;

-- Counts a request against a budget, and raises `alerted_percent` when an alert is due. A budget that is nearly spent
-- and has `refused` a request counts as reached, since requests that cost more than one credit may never fill it.
CREATE FUNCTION release.count_spend(budget anyelement, arrived_at timestamptz, credits integer, refused boolean)
RETURNS anyelement LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  IF arrived_at < budget.period_start THEN
    budget.previous_used := budget.previous_used + credits;
    RETURN budget;
  END IF;
  budget.period_used := budget.period_used + credits;
  IF budget.period_used * 100 >= budget.period_limit * 80 AND (credits > 0 OR refused) THEN
    budget.alerted_percent :=
      greatest(budget.alerted_percent, CASE WHEN refused OR budget.period_used >= budget.period_limit THEN 100 ELSE 80 END);
  END IF;
  RETURN budget;
END $$;

SET LOCAL check_function_bodies = on;
