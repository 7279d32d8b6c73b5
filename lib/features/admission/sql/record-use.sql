-- Notes when, for what and from where each key was last used, for the admitted requests that ask for it.
CREATE FUNCTION release.record_use(requests release.request[], decisions release.decision[], moment timestamptz)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  WITH used AS (
    SELECT key_id, scope, ip, in_query FROM unnest(requests, decisions)
    WHERE noted AND key_id IS NOT NULL AND refusal_number IS NULL
  ), scope_uses AS (
    INSERT INTO key_scope_uses AS stored (key_id, scope, last_used_at, last_in_query_at)
    SELECT key_id, scope, moment, CASE WHEN bool_or(in_query) THEN moment END FROM used GROUP BY key_id, scope
    ON CONFLICT (key_id, scope) DO UPDATE SET last_used_at = excluded.last_used_at,
      last_in_query_at = coalesce(excluded.last_in_query_at, stored.last_in_query_at)
  )
  INSERT INTO key_addresses (key_id, ip, first_seen_at, last_seen_at)
  SELECT key_id, ip, moment, moment FROM used WHERE ip IS NOT NULL GROUP BY key_id, ip
  ON CONFLICT (key_id, ip) DO UPDATE SET last_seen_at = excluded.last_seen_at;
END $$;
