-- Postgres would check these bodies as if `anyelement` were an integer.
SET LOCAL check_function_bodies = off;

-- A budget as it stands once its workspace has moved to `zone`. The running period keeps its spend and its dates, and
-- never ends sooner than was promised. So each day, week or month gets one budget, however often the zone changes.
CREATE FUNCTION release.budget_in_zone(budget anyelement, workspace text, zone text, moment timestamptz)
RETURNS anyelement LANGUAGE plpgsql STABLE AS $$
DECLARE
  end_in_zone timestamptz;
BEGIN
  IF moment >= budget.period_end THEN
    budget := release.start_period(budget, workspace, moment);
  END IF;
  -- A budget that has been idle for more than a period has nothing to carry over, and takes the new calendar at once.
  IF budget.period_used = 0 AND budget.previous_used = 0 THEN
    budget.period_start := release.period_start(moment, budget.period, zone);
    budget.period_end := release.period_start(moment, budget.period, zone, 1);
    budget.period_zone := zone;
    RETURN budget;
  END IF;
  end_in_zone := release.first_instant(date_trunc('day', budget.period_end AT TIME ZONE budget.period_zone), zone);
  IF end_in_zone > budget.period_end THEN
    budget.period_end := end_in_zone;
    budget.period_zone := zone;
  END IF;
  RETURN budget;
END $$;

-- Call it holding the wallet's lock, while the workspace still has its old time zone.
CREATE FUNCTION release.follow_time_zone(workspace text, zone text, moment timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  UPDATE key_budgets stored
  SET (period_start, period_end, period_zone, period_used, previous_used, alerted_percent) = (
    SELECT period_start, period_end, period_zone, period_used, previous_used, alerted_percent
    FROM release.budget_in_zone(stored, workspace, zone, moment))
  WHERE period_limit IS NOT NULL AND id IN (SELECT budget_id FROM api_keys WHERE workspace_id = workspace);

  UPDATE project_budgets stored
  SET (period_start, period_end, period_zone, period_used, previous_used, alerted_percent) = (
    SELECT period_start, period_end, period_zone, period_used, previous_used, alerted_percent
    FROM release.budget_in_zone(stored, workspace, zone, moment))
  WHERE workspace_id = workspace;
END $$;

SET LOCAL check_function_bodies = on;
