-- Notes when, for what and by whom each key was last used, for the admitted requests that ask for it.
CREATE FUNCTION release.record_use(requests release.request[], decisions release.decision[], moment timestamptz)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  MAX_CALLERS_PER_KEY CONSTANT integer := 100;
  keys_with_new_callers text[];
BEGIN
  WITH used AS (
    SELECT key_id, scope, ip, in_query, coalesce(user_agent, '') AS user_agent FROM unnest(requests, decisions)
    WHERE noted AND key_id IS NOT NULL AND refusal_number IS NULL
  ), scope_uses AS (
    INSERT INTO key_scope_uses AS stored (key_id, scope, last_used_at, last_in_query_at)
    SELECT key_id, scope, moment, CASE WHEN bool_or(in_query) THEN moment END FROM used GROUP BY key_id, scope
    ON CONFLICT (key_id, scope) DO UPDATE SET last_used_at = excluded.last_used_at,
      last_in_query_at = coalesce(excluded.last_in_query_at, stored.last_in_query_at)
  ), addresses AS (
    INSERT INTO key_addresses (key_id, ip, first_seen_at, last_seen_at)
    SELECT key_id, ip, moment, moment FROM used WHERE ip IS NOT NULL GROUP BY key_id, ip
    ON CONFLICT (key_id, ip) DO UPDATE SET last_seen_at = excluded.last_seen_at
  ), callers AS (
    INSERT INTO key_callers AS stored (key_id, ip, user_agent, first_seen_at, last_seen_at)
    SELECT key_id, ip, user_agent, moment, moment FROM used WHERE ip IS NOT NULL GROUP BY key_id, ip, user_agent
    ON CONFLICT (key_id, ip, user_agent) DO UPDATE SET last_seen_at = excluded.last_seen_at,
      longest_gap_seconds =
        greatest(stored.longest_gap_seconds, date_part('epoch', excluded.last_seen_at - stored.last_seen_at))
    RETURNING key_id, first_seen_at = last_seen_at AS is_new
  )
  SELECT array_agg(key_id) INTO keys_with_new_callers FROM callers WHERE is_new;

  IF keys_with_new_callers IS NOT NULL THEN
    DELETE FROM key_callers WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM (
        SELECT ctid, row_number() OVER (PARTITION BY key_id ORDER BY last_seen_at DESC, first_seen_at) AS place
        FROM key_callers WHERE key_id = ANY (keys_with_new_callers)
      ) ranked WHERE place > MAX_CALLERS_PER_KEY));
  END IF;
END $$;
