-- Each allowed domain covers its subdomains. ../allowed-domains.ts says the same of redirects. Null without a host
-- or without a list.
CREATE FUNCTION release.is_host_allowed(host text, allowed_domains text[]) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
  parent text := host;
BEGIN
  WHILE parent <> ALL (allowed_domains) LOOP
    IF strpos(parent, '.') = 0 THEN
      RETURN false;
    END IF;
    parent := substr(parent, strpos(parent, '.') + 1);
  END LOOP;
  RETURN true;
END $$;

-- When a key was replaced and when it will stop working. Null once its rotation is cancelled: when it has no deadline
-- and no newer key of its family works.
CREATE FUNCTION release.describe_replacement(replaced_id text, moment timestamptz) RETURNS json
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (
    SELECT json_build_object('replaced_at', max(newer.created_at) FILTER (WHERE newer.replaces_id = key.id),
      'ends_at', least(key.grace_ends_at, key.expires_at))
    FROM api_keys key
    JOIN api_keys newer ON newer.budget_id = key.budget_id
      AND (newer.replaces_id = key.id OR newer.created_at > key.created_at)
    WHERE key.id = replaced_id GROUP BY key.id
    HAVING key.grace_ends_at IS NOT NULL
      OR bool_or(newer.revoked_at IS NULL AND (least(newer.grace_ends_at, newer.expires_at) <= moment) IS NOT TRUE));
END $$;

-- Postgres inlines this into the query that calls it.
CREATE FUNCTION release.find_keys(digests text[], moment timestamptz)
RETURNS TABLE (key release.key, family key_budgets, project project_budgets) LANGUAGE sql STABLE AS $$
  SELECT facts::release.key, stored_family, stored_project
  FROM (
    SELECT id, token_digest AS digest, workspace_id, project_id, budget_id, mode,
      CASE
        WHEN revoked_at IS NOT NULL OR grace_ends_at <= moment THEN 'revoked'
        WHEN expires_at <= moment THEN 'expired'
        WHEN disabled_at IS NOT NULL THEN 'disabled'
      END AS ended,
      CASE WHEN revoked_at IS NOT NULL OR least(grace_ends_at, expires_at) <= moment THEN json_build_object(
        'revoked_at', coalesce(revoked_at, grace_ends_at), 'reason', revoked_reason, 'expired_at', expires_at)
      END AS ended_detail,
      scopes,
      CASE WHEN cardinality(ip_allowlist) > 0 THEN ip_allowlist::inet[] END AS ip_allowlist,
      CASE WHEN cardinality(allowed_domains) > 0 THEN allowed_domains END AS allowed_domains,
      max_request_cost, rate_limit AS rate_burst, rate_window_seconds * 1000000::bigint / rate_limit AS rate_step,
      CASE WHEN EXISTS (SELECT FROM api_keys newer WHERE newer.replaces_id = stored_key.id)
        THEN release.describe_replacement(id, moment) END AS replacement,
      metadata
    FROM api_keys stored_key WHERE token_digest = ANY (digests) OFFSET 0
  ) facts
  JOIN key_budgets stored_family ON stored_family.id = facts.budget_id
  LEFT JOIN project_budgets stored_project ON stored_project.project_id = facts.project_id
$$;
