-- Each allowed domain covers its subdomains. ../allowed-domains.ts says the same of redirects.
CREATE FUNCTION release.is_host_allowed(host text, allowed_domains text[]) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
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
