-- Counts refused requests in usage, and logs the first of them. They keep no domain or tag, since a caller who pays
-- nothing must not be able to make a usage row with each request.
CREATE FUNCTION release.record_refusals(requests release.request[], decisions release.decision[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  -- Per key, endpoint, error and bucket. The rest are only counted, so a flood cannot fill the disk.
  MAX_LOGGED_REFUSALS CONSTANT integer := 100;
BEGIN
  WITH refused AS (
    SELECT *, release.time_from_ms(at_ms) AS created_at, usage_bucket_start(release.time_from_ms(at_ms)) AS start
    FROM unnest(requests, decisions) WHERE refusal_number IS NOT NULL
  ), counted AS (
    INSERT INTO usage_buckets AS bucket (workspace_id, mode, start, key_id, endpoint, metered, outcome, domain,
      latency_bin, tag, requests, credits, refunded)
    SELECT workspace_id, mode, start, key_id, endpoint, metered, outcome, '', -1, '', count(*), 0, 0
    FROM refused GROUP BY workspace_id, mode, start, key_id, endpoint, metered, outcome
    ON CONFLICT ON CONSTRAINT usage_buckets_pkey DO UPDATE SET requests = bucket.requests + excluded.requests
  )
  INSERT INTO request_log (id, created_at, workspace_id, mode, key_id, project_id, scope, endpoint, metered, outcome,
    message, cost, plan_cost, ip, target, domain, batch_id)
  SELECT id, created_at, workspace_id, mode, key_id, project_id, scope, endpoint, metered, outcome,
    CASE outcome WHEN verdict THEN message END, 0, 0, ip, target, '', batch_id
  FROM refused
  WHERE refusal_number + coalesce((
    SELECT bucket.requests FROM usage_buckets bucket
    WHERE (bucket.workspace_id, bucket.mode, bucket.start, bucket.key_id, bucket.endpoint, bucket.metered,
        bucket.outcome, bucket.domain, bucket.latency_bin, bucket.tag)
      = (refused.workspace_id, refused.mode, refused.start, refused.key_id, refused.endpoint, refused.metered,
        refused.outcome, '', -1, '')
  ), 0) <= MAX_LOGGED_REFUSALS;
END $$;
