-- Gives finished requests their outcome, and refunds those that failed. A request is refunded at most once.
-- Answers `changed`, `unchanged` or `busy` for each settlement.
CREATE FUNCTION release.settle_requests(settlements release.settlement[], locked text[]) RETURNS text[]
LANGUAGE plpgsql AS $$
DECLARE
  answers text[];
  refunds release.refund[];
  earliest timestamptz;
  latest timestamptz;
BEGIN
  -- Stating the range spares opening every other day of the log.
  SELECT release.time_from_ms(min(at_ms)), release.time_from_ms(max(at_ms)) INTO earliest, latest
  FROM unnest(settlements);
  WITH asked AS (
    SELECT settlement.*, release.time_from_ms(settlement.at_ms) AS created_at, key.workspace_id, key.mode,
      key.budget_id, key.project_id, key.workspace_id <> ALL (locked) AS busy
    FROM unnest(settlements) WITH ORDINALITY settlement LEFT JOIN api_keys key ON key.id = settlement.key_id
  ), due AS (
    SELECT DISTINCT ON (log.id) asked.ordinality, asked.budget_id, log.workspace_id, log.mode, log.created_at, log.id,
      log.key_id, log.endpoint, log.metered, log.domain, coalesce(log.tag, '') AS tag, log.cost, log.plan_cost,
      coalesce(log.project_id, asked.project_id) AS charged_project_id, asked.project_id,
      log.outcome AS old_outcome, log.latency_ms AS old_latency_ms, log.refunded AS old_refunded,
      coalesce(asked.outcome, log.outcome) AS outcome, coalesce(asked.latency_ms, log.latency_ms) AS latency_ms,
      coalesce(asked.http_status, log.http_status) AS http_status, coalesce(asked.message, log.message) AS message,
      CASE WHEN asked.refund THEN log.cost ELSE log.refunded END AS refunded
    FROM asked JOIN request_log log USING (workspace_id, mode, created_at, id)
    WHERE NOT asked.busy AND log.key_id = asked.key_id AND log.created_at BETWEEN earliest AND latest
      AND (log.outcome = 'pending' OR (asked.even_if_settled AND log.refunded < log.cost))
    ORDER BY log.id, asked.ordinality
  ), logged AS (
    UPDATE request_log log
    SET outcome = due.outcome, refunded = due.refunded, latency_ms = due.latency_ms, http_status = due.http_status,
      message = due.message
    FROM due
    WHERE (log.workspace_id, log.mode, log.created_at, log.id) = (due.workspace_id, due.mode, due.created_at, due.id)
      AND log.created_at BETWEEN earliest AND latest
  ), recounted AS (
    -- Each request leaves the bucket of its old outcome and joins that of its new one.
    INSERT INTO usage_buckets AS bucket (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain,
      latency_bin, tag, requests, credits, refunded)
    SELECT workspace_id, mode, usage_bucket_start(created_at) AS start, key_id, endpoint, metered, side.outcome,
      CASE WHEN side.outcome = 'pending' THEN '' ELSE domain END AS counted_domain, latency_bin(side.latency_ms) AS bin,
      tag, sum(side.sign), sum(side.sign * (cost - side.refunded)), sum(side.sign * side.refunded)
    FROM due, LATERAL (
      VALUES (-1, due.old_outcome, due.old_latency_ms, due.old_refunded), (1, due.outcome, due.latency_ms, due.refunded)
    ) side (sign, outcome, latency_ms, refunded)
    GROUP BY workspace_id, mode, start, key_id, endpoint, metered, side.outcome, counted_domain, bin, tag
    ON CONFLICT ON CONSTRAINT usage_buckets_pkey DO UPDATE SET requests = bucket.requests + excluded.requests,
      credits = bucket.credits + excluded.credits, refunded = bucket.refunded + excluded.refunded
  )
  SELECT array_agg(
    CASE WHEN busy THEN 'busy' WHEN ordinality IN (SELECT ordinality FROM due) THEN 'changed' ELSE 'unchanged' END
    ORDER BY ordinality),
    ARRAY(
      SELECT returned::release.refund FROM (
        SELECT workspace_id, budget_id, charged_project_id, project_id, created_at AS arrived_at, cost AS credits,
          plan_cost AS plan_credits
        FROM due WHERE refunded > old_refunded
      ) returned)
  INTO answers, refunds FROM asked;
  IF cardinality(refunds) > 0 THEN
    PERFORM release.return_credits(refunds);
  END IF;
  RETURN answers;
END $$;
