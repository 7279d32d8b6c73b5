-- A rate limit is one number: `whole_at`, the time at which its allowance is whole again. Each request moves that on by
-- `step`, and must wait if it would then lie more than `burst` steps ahead. Times are in microseconds, and `step` is
-- null where there is no limit.

CREATE FUNCTION release.rate_wait(whole_at bigint, now_us bigint, step bigint, burst integer) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN greatest(whole_at, now_us) + step - now_us - burst * step;

CREATE FUNCTION release.rate_after_request(whole_at bigint, now_us bigint, step bigint) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(greatest(whole_at, now_us) + step, whole_at);

CREATE FUNCTION release.rate_left(whole_at bigint, now_us bigint, step bigint, burst integer) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (burst * step - greatest(whole_at - now_us, 0)) / step;

CREATE FUNCTION release.rate_status(whole_at bigint, now_us bigint, burst integer, requests_left bigint) RETURNS json
LANGUAGE sql STABLE PARALLEL SAFE
RETURN json_build_object('limit', burst, 'remaining', greatest(requests_left, 0), 'reset_us', greatest(whole_at - now_us, 0));

-- A workspace has five allowances, so that no kind of request can use up another's. Above all, no flood of other
-- requests can stop an admin key from revoking the key that sends them.
CREATE FUNCTION release.allowance_of(mode key_mode, scope text, metered boolean) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN mode = 'test' THEN CASE WHEN scope = 'admin' AND NOT metered THEN 'test_management' ELSE 'test' END
  WHEN scope = 'admin' AND NOT metered THEN 'management'
  WHEN scope = 'billing' AND NOT metered THEN 'reporting'
  ELSE 'plan'
END;
