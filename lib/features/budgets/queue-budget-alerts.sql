-- Queues an alert for each budget whose `alerted_percent` is about to rise. Call it before the budgets are written.
CREATE FUNCTION release.queue_budget_alerts(families key_budgets[], projects project_budgets[]) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM graphile_worker.add_job('budget-alert', to_json(alert))
  FROM (
    SELECT 'key' AS level, id, budget.alerted_percent AS percent, budget.period_limit AS credits, budget.period,
      budget.period_used AS used, budget.period_start AS starts_at, budget.period_end AS resets_at
    FROM unnest(families) budget JOIN key_budgets stored USING (id)
    WHERE budget.alerted_percent > CASE stored.period_start WHEN budget.period_start THEN stored.alerted_percent ELSE 0 END
    UNION ALL
    SELECT 'project', project_id, budget.alerted_percent, budget.period_limit, budget.period,
      budget.period_used, budget.period_start, budget.period_end
    FROM unnest(projects) budget JOIN project_budgets stored USING (project_id)
    WHERE budget.alerted_percent > CASE stored.period_start WHEN budget.period_start THEN stored.alerted_percent ELSE 0 END
  ) alert;
END $$;
